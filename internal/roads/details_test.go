package roads

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/roadtest"
	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/sssp"
)

// waves is rolling ground that ends at x = 400.
func waves() *Ground {
	height := func(p orb.Point) float64 {
		if p[0] > 400 {
			return noHeight
		}
		return 10 * math.Sin(p[0]/20) * math.Cos(p[1]/30)
	}
	at := func(p orb.Point) (float64, error) { return height(p), nil }
	return &Ground{Unit: crs.CRS{}.HeightUnit(), Height: at, Profile: func(a, b orb.Point, visit func(t, z float64, afterGap bool)) error {
		for t := 0.0; t <= 1; t += 0.125 {
			if z := height(orb.Point{a[0] + t*(b[0]-a[0]), a[1] + t*(b[1]-a[1])}); !math.IsNaN(z) {
				visit(t, z, false)
			}
		}
		return nil
	}}
}

// writeDetailed writes a network that has every kind of section.
func writeDetailed(tb testing.TB, path string, workers int) *roadtest.Source {
	tb.Helper()
	src := roadtest.Random(rand.New(rand.NewPCG(3, 3)), 6)
	src.Info.Mode = source.Foot
	for i := range src.Lines {
		src.Lines[i].Structure = source.Structure(i % 2 * (i % 3))
	}
	w, err := blocking.Create(path)
	if err != nil {
		tb.Fatal(err)
	}
	b, ground := NewBuilder(tb.Context(), w, Options{Workers: workers, Progress: func(string, int64, int64) {}}), waves()
	ground.Done = func() {}
	_, readErr := b.Read(tb.Context(), src)
	_, writeErr := b.Write(tb.Context(), crs.CRS{}, ground)
	if _, err := w.Commit(); errors.Join(readErr, writeErr, err) != nil {
		tb.Fatal(readErr, writeErr, err)
	}
	return src
}

func TestTurnsAndHeightsGiveTheSameFileEachTime(t *testing.T) {
	var files [2][]byte
	for i := range files {
		path := filepath.Join(t.TempDir(), "roads.tinq")
		writeDetailed(t, path, 1+3*i)
		var err error
		files[i], err = os.ReadFile(path)
		must(t, err)
	}
	if !slices.Equal(files[0], files[1]) {
		t.Error("the files differ")
	}
}

// detailSections are those that a fuzzer or a test replaces the one block of. The
// first two get their content without its zstd frame.
var detailSections = []string{streetSection, heightSection, innerSection, turnSection, edgeSection, costSection("seconds"), costSection("toll")}

// detailed is a sound file, and the first block of each of detailSections.
type detailed struct {
	store  *blocking.Store
	src    *roadtest.Source
	blocks [][]byte
	path   string
}

func openDetailed(tb testing.TB) *detailed {
	tb.Helper()
	path := filepath.Join(tb.TempDir(), "sound.tinq")
	d := &detailed{src: writeDetailed(tb, path, 1), path: path + ".spoilt"}
	var err error
	if d.store, err = blocking.Open(path, blocking.CacheLimit{}); err != nil {
		tb.Fatal(err)
	}
	tb.Cleanup(func() { _ = d.store.Close() })
	for i, name := range detailSections {
		block, err := blocking.NewTable(d.store.Section(name), func(_ blocking.BlockID, block []byte) (_ []byte, _ int, err error) {
			if i < 3 {
				block, err = new(decompressor).decompress(block, maxColdBytes)
			}
			return slices.Clone(block), 0, err
		}).Get(new(blocking.Query), 0)
		if err != nil {
			tb.Fatal(err)
		}
		d.blocks = append(d.blocks, *block)
	}
	return d
}

// try replaces a block, asks for routes, and returns the verdict of the check.
func (d *detailed) try(t *testing.T, section int, block []byte, frames *compressor) (err error) {
	t.Helper()
	if section < 3 {
		block, err = frames.compress(block)
		must(t, err)
	}
	w, err := blocking.Create(d.path)
	must(t, err)
	must(t, w.Copy(t.Context(), d.store, func(name string) bool { return name != detailSections[section] }))
	_, err = w.Section(detailSections[section]).Append(block)
	must(t, err)
	_, err = w.Commit()
	must(t, err)
	store, err := blocking.Open(d.path, blocking.CacheLimit{})
	must(t, err)
	defer func() { must(t, store.Close()) }()
	n, err := Open(store)
	must(t, err)
	for i, line := range d.src.Lines {
		other, under := d.src.Lines[i*7%len(d.src.Lines)], n.all[i%len(n.all)]
		for _, err := range []error{
			under.RouteNodes(t.Context(), new(Route), line.Nodes[0], nil, other.Nodes[i%2], false),
			under.Route(t.Context(), new(Route), []orb.Point{line.Path[1], {200, 200}, other.Path[1]}, math.Inf(1), false),
		} {
			named := []error{nil, blocking.ErrDamaged, sssp.ErrUnreachable, sssp.ErrOverflow, ErrNoRoad, ErrUnknownNode}
			if !slices.ContainsFunc(named, func(target error) bool { return errors.Is(err, target) }) {
				t.Errorf("an error without a name: %v", err)
			}
		}
	}
	if err = n.Check(t.Context()); !errors.Is(err, blocking.ErrDamaged) {
		must(t, err)
	}
	return err
}

func TestTheCheckCoversTurnsStreetsHeightsAndEveryMetric(t *testing.T) {
	d, random, frames := openDetailed(t), rand.New(rand.NewPCG(1, 1)), new(compressor)
	for section, block := range d.blocks {
		must(t, d.try(t, section, block, frames))
		const rounds = 20
		noticed := 0
		for range rounds {
			// A flipped bit in a name or a height is no fault of structure.
			if spoilt := spoil(random, content{parts: [][]byte{block}}); d.try(t, section, spoilt.parts[0], frames) != nil {
				noticed++
			}
		}
		if noticed < rounds/4 {
			t.Errorf("%s: the check noticed %d of %d changes", detailSections[section], noticed, rounds)
		}
	}
}

func FuzzDetailBlocks(f *testing.F) {
	d, frames := openDetailed(f), new(compressor)
	for section, block := range d.blocks {
		f.Add(uint8(section), block)
	}
	f.Fuzz(func(t *testing.T, section uint8, block []byte) {
		_ = d.try(t, int(section)%len(detailSections), block, frames)
	})
}

func TestClimbLeavesOutWigglesAndIsTheSameBackwards(t *testing.T) {
	if up, down := climb([]float64{0, 0.5, 0, 5, 4.5, 6, 2, 2.5, 2.25}, 1); up != 6 || down != 3.75 {
		t.Errorf("%v up and %v down", up, down)
	}
	random := rand.New(rand.NewPCG(2, 2))
	for range 2000 {
		z := make([]float64, 1+random.IntN(12))
		for i := range z {
			z[i] = float64(random.IntN(12)) / 4
		}
		up, down := climb(z, 1)
		slices.Reverse(z)
		if backUp, backDown := climb(z, 1); up != backDown || down != backUp || up-down != z[0]-z[len(z)-1] {
			t.Fatalf("%v: %v and %v, and backwards %v and %v", z, backUp, backDown, up, down)
		}
	}
}

// FuzzDetailDecoders needs no file, so it is far quicker than FuzzDetailBlocks.
func FuzzDetailDecoders(f *testing.F) {
	d, frames := openDetailed(f), new(compressor)
	n, err := Open(d.store)
	if err != nil {
		f.Fatal(err)
	}
	for _, block := range d.blocks {
		f.Add(block)
	}
	f.Fuzz(func(t *testing.T, block []byte) {
		frame, err := frames.compress(block)
		must(t, err)
		_, _, _ = n.decodeTurns(0, block)
		_, _, _ = n.decodeArrivals(0, block)
		_, _ = parseInner(block)
		for _, data := range [][]byte{block, frame} {
			streets, _, streetsErr := n.decodeStreets(0, data)
			heights, _, heightsErr := n.decodeHeights(0, data)
			at := &trip{Network: n}
			at.held.streets, at.held.heights = held[streetBlock]{n.streets, 0, &streets}, held[heightBlock]{n.heights, 0, &heights}
			for row := range 100 {
				if streetsErr == nil {
					_, _ = at.street(edgeID{row: row})
				}
				if marks, err := at.profile(edgeID{row: row}, 2); heightsErr == nil && err == nil {
					for _, mark := range marks {
						at.pointAt([]orb.Point{{}, {1, 1}}, mark.at)
					}
				}
			}
		}
	})
}
