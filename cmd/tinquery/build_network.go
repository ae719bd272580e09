package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/internal/scratch"
	"github.com/tinquery/tinquery/source"
)

type networkBuilder struct {
	sourceFlags
	nodeCrossings, oracle bool
	joinWithin            numberValue
	terrain               []string
}

func (b *networkBuilder) flags() *pflag.FlagSet {
	set := b.sourceFlags.flags()
	b.joinWithin = numberValue{name: "METRES"}
	set.Var((*modeValue)(&b.reading.Mode), "mode", "whose roads, rules and speeds: car, bike or foot (default car, for OpenStreetMap)")
	set.StringArrayVar(&b.reading.CostFields, "cost-field", nil, "the `NAME` of a column of costs, which becomes a metric; may be repeated")
	set.StringVar(&b.reading.SpeedField, "speed-field", "", "the `NAME` of the column of speeds, in km/h unless it says otherwise")
	set.StringVar(&b.reading.OnewayField, "oneway-field", "", "the `NAME` of the column that marks one-way streets (default oneway)")
	set.BoolVar(&b.reading.IgnoreOneway, "ignore-oneway", false, "make every line two-way")
	set.StringVar(&b.reading.NameField, "name-field", "", "the `NAME` of the column of street names (default by its usual names)")
	set.StringVar(&b.reading.IDField, "id-field", "", "the `NAME` of the column of the features' own ids")
	set.BoolVar(&b.nodeCrossings, "node-crossings", false, "join lines that cross on one level with no shared vertex")
	set.Var(&b.joinWithin, "join-within", "join a dead end to a road that is this near")
	set.StringArrayVar(&b.terrain, "terrain", nil, "take heights from a .tinq `FILE` or from sources, and keep that terrain in the file")
	set.BoolVar(&b.oracle, "oracle", false, "label every node, for the fewest block loads; the file grows much larger")
	return set
}

type modeValue source.Mode

func (*modeValue) Type() string   { return "MODE" }
func (*modeValue) String() string { return "" }

func (m *modeValue) Set(text string) error {
	*m = modeValue(strings.ToLower(text))
	if !slices.Contains([]source.Mode{source.Car, source.Bike, source.Foot}, source.Mode(*m)) {
		return errors.New("the modes are car, bike and foot")
	}
	return nil
}

func (b *networkBuilder) build(ctx context.Context, inputs []string, path string, progress func(engine.Progress)) (built, error) {
	if b.joinWithin.value < 0 {
		return built{}, usage("--join-within must not be negative")
	}
	b.reading.TempDir = cmp.Or(b.tempDir, filepath.Dir(path))
	roads, err := importer.Network(inputs, b.reading)
	if err != nil {
		return built{}, err
	}
	opts := engine.NetworkOptions{
		NodeCrossings: b.nodeCrossings, JoinWithin: b.joinWithin.value, Oracle: b.oracle, Workers: int(b.workers), Progress: progress,
		Memory: int64(b.memory), TempDir: b.tempDir,
	}
	var notes []string
	if len(b.terrain) > 0 {
		ground := groundFile{workers: b.workers, limits: b.limitFlags}
		defer ground.close()
		if opts.Terrain, err = ground.open(ctx, b.terrain, b.reading.TempDir, progress); err != nil {
			return built{}, fmt.Errorf("--terrain: %w", err)
		}
		notes = ground.notes
	}
	made, err := engine.BuildNetwork(ctx, path, roads, opts)
	if err != nil {
		return built{}, err
	}
	return built{b.summary(&made), append(notes, made.Notes...)}, nil
}

func (b *networkBuilder) summary(made *engine.NetworkSummary) string {
	lines := []string{fmt.Sprintf("%s, %s, %s, %s", count(made.Nodes, "node"), count(made.Arcs, "arc"),
		count(made.Components, "component"), count(made.Bytes, "byte"))}
	add := func(applies bool, text string) {
		if applies {
			lines = append(lines, text)
		}
	}
	add(len(made.Metrics) > 1, "metrics: "+made.Metric+" (the default), "+strings.Join(made.Metrics[1:], ", "))
	add(made.TurnRestrictions+made.UnusableTurns+made.Barriers > 0, "obeyed: "+restrictions(&made.NetworkInfo))
	add(made.UnusableTurns > 0, "not obeyed: "+count(made.UnusableTurns, "turn restriction")+" that no open road can follow")
	add(made.JoinedCrossings+made.JoinedEnds > 0, "joined: "+count(made.JoinedCrossings, "crossing")+", "+count(made.JoinedEnds, "dead end"))
	crossings := "not joined: " + count(made.Crossings, "crossing") + " with no shared vertex"
	if !b.nodeCrossings {
		crossings += "; if such roads meet, add --node-crossings"
	}
	add(made.Crossings > 0, crossings)
	ends := "not joined: " + count(made.NearMisses, "dead end") + " within 1 m of another road"
	if b.joinWithin.value < 1 {
		ends += "; if such roads meet, add --join-within 1"
	}
	add(made.NearMisses > 0, ends)
	add(made.HeightUnit != "" && made.OffTerrain == 0, "heights: every road lies on the terrain")
	add(made.OffTerrain > 0, fmt.Sprintf("heights: %.0f of %.0f m of road are off the terrain or over its holes; a route gives its part as off_terrain",
		max(made.OffTerrain, 1), made.Metres))
	return strings.Join(lines, "\n")
}

func restrictions(n *engine.NetworkInfo) string {
	return count(n.TurnRestrictions, "turn restriction") + ", " + count(n.Barriers, "barrier")
}

// groundFile is the terrain of --terrain: a .tinq file, or one built from sources.
type groundFile struct {
	workers countValue
	db      *engine.DB
	limits  limitFlags
	folder  *scratch.Folder
	notes   []string
}

// open builds sources in a folder of its own under parent.
func (g *groundFile) open(ctx context.Context, inputs []string, parent string, progress func(engine.Progress)) (_ *engine.Terrain, err error) {
	switch g.db, err = engine.Open(inputs[0]); {
	case err == nil && len(inputs) > 1:
		return nil, usage("name one .tinq file, or any number of source files")
	case err == nil:
		return g.db.Terrain()
	case !isSource(inputs[0], err):
		return nil, err
	}
	if g.folder, err = scratch.NewFolder(parent); err != nil {
		return nil, fmt.Errorf("no place to build %s in %s: %w", inputs[0], parent, err)
	}
	var b terrainBuilder
	b.workers, b.limitFlags = g.workers, g.limits
	path := g.folder.Path("terrain.tinq")
	made, err := b.build(ctx, inputs, path, progress)
	if err != nil {
		return nil, fmt.Errorf("%w; to say how to read it, run build terrain first and name its file", err)
	}
	g.notes = made.notes
	if g.db, err = engine.Open(path); err != nil {
		return nil, err
	}
	return g.db.Terrain()
}

func (g *groundFile) close() {
	if g.db != nil {
		_ = g.db.Close()
	}
	if g.folder != nil {
		g.folder.Remove()
	}
}
