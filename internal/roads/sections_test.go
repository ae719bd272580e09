package roads

import (
	"errors"
	"math"
	"math/rand/v2"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/graphtest"
	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/sssp"
)

// content is a section: its header, and then its blocks.
type content struct {
	name  string
	parts [][]byte
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// townSections builds a town with one-way roads and shapes, and reads it back.
func townSections(t *testing.T, path string, side, workers int, scale float64) (sections []content) {
	t.Helper()
	random := rand.New(rand.NewPCG(2, 2))
	town := graphtest.Town(random, side, side, false, func() int64 { return 0 })
	var lines []source.Line
	for _, arc := range town.Arcs {
		a, b := town.Positions[arc.From], town.Positions[arc.To]
		line := orb.LineString{a, {(a[0] + b[0]) / 2, (a[1]+b[1])/2 + 0.1}, b}
		for i, p := range line {
			line[i] = orb.Point{math.Round(p[0] * scale), math.Round(p[1] * scale)}
		}
		lines = append(lines, source.Line{Path: line, Direction: source.Forward})
	}
	w, err := blocking.Create(path)
	must(t, err)
	b := NewBuilder(t.Context(), w, Options{Workers: workers, LabelBytes: 100, Progress: func(string, int64, int64) {}})
	_, err = b.Read(t.Context(), source.Lines(source.Info{}, lines))
	must(t, err)
	_, err = b.Write(t.Context(), crs.CRS{}, nil)
	must(t, err)
	_, err = w.Commit()
	must(t, err)

	store, err := blocking.Open(path, blocking.CacheLimit{})
	must(t, err)
	defer func() { must(t, store.Close()) }()
	metric := metricSection("metres")
	for _, name := range []string{
		nodeSection, idSection, edgeSection, shapeSection, treeSection, streetSection, costSection("metres"),
		metric, metric + "/rising/cells", metric + "/rising/labels", metric + "/falling/cells", metric + "/falling/labels",
	} {
		c := content{name, [][]byte{store.Section(name).Header()}}
		table := blocking.NewTable(store.Section(name), func(_ blocking.BlockID, block []byte) ([]byte, int, error) {
			return slices.Clone(block), 0, nil
		})
		for id := range blocking.BlockID(table.Len()) {
			block, err := table.Get(new(blocking.Query), id)
			must(t, err)
			c.parts = append(c.parts, *block)
		}
		sections = append(sections, c)
	}
	return sections
}

func TestWorkersNeverChangeABlock(t *testing.T) {
	path := filepath.Join(t.TempDir(), "town.tinq")
	if !reflect.DeepEqual(townSections(t, path, 90, 1, 100), townSections(t, path, 90, 7, 100)) {
		t.Error("the sections differ")
	}
}

// spoil returns a section with nonsense in one of its parts, or a part missing.
func spoil(random *rand.Rand, c content) content {
	c.parts = slices.Clone(c.parts)
	i := random.IntN(len(c.parts))
	if len(c.parts[i]) == 0 {
		i++
	}
	part := slices.Clone(c.parts[i])
	at := random.IntN(len(part))
	if random.IntN(4) == 0 {
		at %= 16
	}
	switch random.IntN(8) {
	case 0:
		part = part[:at]
	case 1:
		clear(part[at:min(at+40, len(part))])
	case 2:
		copy(part[at:], slices.Repeat([]byte{0xff}, 1+random.IntN(9)))
	case 3:
		for j := at; j < len(part); j++ {
			part[j] = byte(random.Uint32())
		}
	case 4:
		c.parts = c.parts[:max(i, 1)]
		return c
	default:
		part[at] ^= 1 << random.IntN(8)
	}
	c.parts[i] = part
	return c
}

// use opens the file, asks it some routes and checks it. It returns the check's
// verdict.
func use(t *testing.T, random *rand.Rand, path string, scale float64) error {
	t.Helper()
	store, err := blocking.Open(path, blocking.CacheLimit{})
	must(t, err)
	defer func() { must(t, store.Close()) }()
	n, err := Open(store)
	if err != nil {
		return err
	}
	point := func() orb.Point { return orb.Point{20 * scale * random.Float64(), 20 * scale * random.Float64()} }
	for range 20 {
		for _, err := range []error{
			n.RouteNodes(t.Context(), new(Route), 1+random.Int64N(300), nil, 1+random.Int64N(300), false),
			n.Route(t.Context(), new(Route), []orb.Point{point(), point()}, math.Inf(1), false),
		} {
			named := []error{nil, blocking.ErrDamaged, sssp.ErrUnreachable, sssp.ErrOverflow, ErrNoRoad, ErrUnknownNode}
			if !slices.ContainsFunc(named, func(target error) bool { return errors.Is(err, target) }) {
				t.Errorf("an error without a name: %v", err)
			}
		}
	}
	return n.Check(t.Context())
}

func TestNonsenseUnderASoundChecksumIsDamage(t *testing.T) {
	path := filepath.Join(t.TempDir(), "town.tinq")
	random := rand.New(rand.NewPCG(1, 1))
	// The larger town has 64-bit labels.
	for _, scale := range []float64{100, 1e6} {
		sections := townSections(t, path, 20, 1, scale)
		must(t, use(t, random, path, scale))
		for spoilt := range sections {
			const rounds = 25
			noticed := 0
			for range rounds {
				w, err := blocking.Create(path)
				must(t, err)
				for i, c := range sections {
					if i == spoilt {
						c = spoil(random, c)
					}
					w.Section(c.name).SetHeader(c.parts[0])
					for _, block := range c.parts[1:] {
						_, err := w.Section(c.name).Append(block)
						must(t, err)
					}
				}
				_, err = w.Commit()
				must(t, err)
				if err := use(t, random, path, scale); errors.Is(err, blocking.ErrDamaged) {
					noticed++
				} else {
					must(t, err)
				}
			}
			// Some changes are harmless: in padding, or in a box that grows.
			if noticed < rounds/2 {
				t.Errorf("%s: the check noticed %d of %d changes", sections[spoilt].name, noticed, rounds)
			}
		}
	}
}
