package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/budget"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/noding"
	"github.com/tinquery/tinquery/internal/roads"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

// NetworkOptions are the options of [BuildNetwork]. The zero value is valid.
type NetworkOptions struct {
	// NodeCrossings joins lines where they cross on one level with no shared vertex.
	// JoinWithin joins a dead end to a road that is within so many metres.
	NodeCrossings bool
	JoinWithin    float64

	// Terrain, if set, gives the roads their heights, whatever its coordinate system,
	// and is copied into the file. The times of bike and foot then follow the slope.
	// During the build, its cache holds at most an eighth of Memory.
	Terrain *Terrain

	// The options below never change the cost of a route.

	// Workers is the number of goroutines; 0 means one for each processor.
	Workers int

	// Memory is the most bytes that the process should hold while it builds, by
	// default three quarters of what is free on the machine or in the container. To
	// hold garbage to it too, give it to [runtime/debug.SetMemoryLimit].
	Memory int64
	// TempDir is the folder for temporary files, by default that of the file.
	TempDir string

	// LabelBytes is the budget for precomputed distances, in bytes for each node.
	// More makes the file larger and routes faster. 0 means 64, and less than 0
	// none.
	LabelBytes int

	// Oracle labels every node and stores its shortest-path trees in blocks, which
	// bounds the loads of every route. The file grows as the nodes to the power 1.5.
	Oracle bool

	// Progress is told how far the build has come, one call at a time.
	Progress func(Progress)
}

// NetworkSummary says what [BuildNetwork] wrote.
type NetworkSummary struct {
	NetworkInfo
	// Bytes is the size of the file.
	Bytes int64

	// Crossings counts the places where lines cross on one level with no shared
	// vertex, and NearMisses the dead ends within a metre of another road, that are
	// left unjoined. Separated counts the crossings on different levels.
	Crossings, NearMisses, Separated int
	// JoinedCrossings and JoinedEnds count what the options joined.
	JoinedCrossings, JoinedEnds int
	// UnusableTurns counts the source's turn restrictions that routes do not obey,
	// since they do not follow its lines, or prescribe a direction that is closed.
	UnusableTurns int

	// Metres is the length of the roads, and OffTerrain that of the parts for which
	// the terrain has no height.
	Metres, OffTerrain float64

	// Notes tell what was chosen or skipped, a sentence each.
	Notes []string
}

// BuildNetwork reads src and writes its network to a file at path. A build that
// fails leaves what was at path untouched.
//
// Lines join wherever they share a vertex exactly, or the id of one. Their metrics
// are the source's cost fields, then "metres", then "seconds" if they have speeds.
// Without ids, their nodes get ids from 1, in the order in which the source first
// has their positions. A graph keeps its own ids and costs.
func BuildNetwork(ctx context.Context, path string, src source.Network, opts NetworkOptions) (summary NetworkSummary, err error) {
	if src == nil {
		return NetworkSummary{}, errNoSource
	}
	size, err := writeFile(ctx, path, func(w *blocking.Writer) error {
		return spill.Within(ctx, cmp.Or(opts.TempDir, filepath.Dir(path)), opts.Memory, func(ctx context.Context) (err error) {
			summary, err = writeNetwork(ctx, w, src, &opts)
			return err
		})
	})
	if err != nil {
		return NetworkSummary{}, err
	}
	summary.Bytes = size
	return summary, nil
}

func writeNetwork(ctx context.Context, w *blocking.Writer, src source.Network, opts *NetworkOptions) (NetworkSummary, error) {
	progress := &reporter{callback: opts.Progress}
	how := roads.Options{
		Workers: workerCount(opts.Workers), LabelBytes: opts.LabelBytes, Oracle: opts.Oracle, Progress: progress.report,
		Noding:  noding.Options{NodeCrossings: opts.NodeCrossings, JoinWithin: opts.JoinWithin},
		OneDisk: w.SharesDisk(opts.TempDir),
	}
	if opts.Terrain != nil {
		how.TerrainBytes = opts.Terrain.store.Size()
	}
	builder := roads.NewBuilder(ctx, w, how)
	info, err := builder.Read(ctx, src)
	if err != nil {
		return NetworkSummary{}, err
	}
	system, err := sourceCRS(info)
	if err != nil {
		return NetworkSummary{}, err
	}
	var notes []string
	var ground *roads.Ground
	if opts.Terrain != nil {
		if ground, notes, err = opts.Terrain.ground(ctx, system); err != nil {
			return NetworkSummary{}, inSource(info, err)
		}
		// The heights are taken before the build's peak, so their cache can have its room.
		defer opts.Terrain.store.Narrow(budget.Resolve(opts.Memory) / 8)()
	}
	built, err := builder.Write(ctx, system, ground)
	if errors.Is(err, ErrOffTerrain) {
		t := opts.Terrain.tin.Info().Bounds
		err = fmt.Errorf("%w in %s, and the terrain between %s and %s in %s; check that both name their systems rightly", err,
			cmp.Or(system.String(), "plain metres"), crs.PointText(t.Min), crs.PointText(t.Max), cmp.Or(opts.Terrain.crs.String(), "plain metres"))
	}
	if err != nil {
		return NetworkSummary{}, inSource(info, err)
	}
	if opts.Terrain != nil {
		progress.report("copying the terrain", 0, 0)
		err = w.Copy(ctx, opts.Terrain.store, func(section string) bool { return !roads.IsSection(section) })
	}
	return NetworkSummary{
		NetworkInfo: networkInfo(&built.Info), Crossings: built.Crossings, NearMisses: built.NearMisses, Separated: built.Separated,
		JoinedCrossings: built.JoinedCrossings, JoinedEnds: built.JoinedEnds, UnusableTurns: built.UnusableTurns,
		Metres: built.Metres, OffTerrain: built.OffTerrain, Notes: slices.Concat(info.Notes, notes, built.Notes),
	}, err
}
