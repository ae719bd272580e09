package tin_test

import (
	"bytes"
	"errors"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/testtin"
	"github.com/tinquery/tinquery/pathquery"
	"github.com/tinquery/tinquery/tin"
)

// forgery is the content of a terrain's file, to be written with valid checksums.
type forgery struct {
	header          []byte
	pieces, locator [][]byte
}

// try writes the file, runs every query on it, and returns what Check says.
func (f forgery) try(t *testing.T, probes []orb.Point) (err error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "forged.tinq")
	w, err := blocking.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	for i, blocks := range [][][]byte{f.pieces, f.locator} {
		for _, block := range blocks {
			_, _ = w.Section([]string{"terrain.pieces", "terrain.locator"}[i]).Append(block)
		}
	}
	w.Section("terrain.pieces").SetHeader(f.header)
	if _, err := w.Commit(); err != nil {
		t.Fatal(err)
	}
	store, err := blocking.Open(path, blocking.CacheLimit{})
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = store.Close() }()
	terrain, err := tin.Open(store)
	if err != nil {
		return err
	}
	var q blocking.Query
	if err := store.Begin(&q); err != nil {
		t.Fatal(err)
	}
	defer q.End(&err)
	cursor := func() *tin.Cursor { return new(terrain.Cursor(t.Context(), &q)) }
	errs := []error{pathquery.Profile(cursor(), probes, func([]pathquery.Station) bool { return true })}
	for _, p := range probes[:4] {
		_, trickleErr := pathquery.Trickle(cursor(), p, pathquery.Scale{}, 5, func(pathquery.Spot) bool { return true })
		c := cursor()
		componentErr := pathquery.Component(c, p, func() bool { return c.Corner(0).Z < 30 }, func() bool { return true }, new(pathquery.Outline))
		_, floodErr := pathquery.Flood(cursor(), p, 30.5, func(pathquery.Water) bool { return true }, new(pathquery.Outline))
		errs = append(errs, trickleErr, componentErr, floodErr)
	}
	for _, window := range []orb.MultiPolygon{nil, {{orb.Ring(probes[4:9])}}, {orb.MultiPoint(probes[9:]).Bound().ToPolygon()}} {
		errs = append(errs, pathquery.Window(cursor(), window, func() bool { return true }),
			pathquery.Contours(cursor(), window, []float64{10, 30.5}, func(float64, orb.LineString) bool { return true }))
	}
	_, routeErr := pathquery.Route(cursor(), probes[0], probes[1], pathquery.Scale{}, 70)
	if !errors.Is(routeErr, pathquery.ErrApart) && !errors.Is(routeErr, pathquery.ErrSteepStart) && !errors.Is(routeErr, pathquery.ErrSteepEnd) {
		errs = append(errs, routeErr)
	}
	for _, err := range errs {
		if err != nil && !errors.Is(err, blocking.ErrDamaged) && !errors.Is(err, pathquery.ErrOutside) {
			t.Fatalf("an error with no name: %v", err)
		}
	}
	return terrain.Check(t.Context(), nil)
}

func TestNonsenseWithValidChecksumsIsAnErrorAndNoPanic(t *testing.T) {
	g, random := testtin.Make(t, "uniform", 900, 1, false), rand.New(rand.NewPCG(1, 1))
	b := g.Build(t, tin.Options{BlockSize: tin.MinBlockSize})
	sound := forgery{b.Store.Section("terrain.pieces").Header(), rawBlocks(t, b, "terrain.pieces"), rawBlocks(t, b, "terrain.locator")}
	var probes []orb.Point
	for range 12 {
		probes = append(probes, g.Probe(random))
	}
	if err := sound.try(t, probes); err != nil {
		t.Fatal(err)
	}

	swapped := sound
	swapped.pieces = slices.Clone(sound.pieces)
	swapped.pieces[0], swapped.pieces[1] = swapped.pieces[1], swapped.pieces[0]
	forgeries := []forgery{swapped, {sound.header, sound.pieces[1:], sound.locator}, {sound.header, sound.pieces, nil}}
	for _, change := range [][2]string{{`"collar":1`, `"collar":2`}, {`"points":`, `"points":1`}, {`"stretch":[1,`, `"stretch":[9,`}, {`"step":1`, `"step":0`},
		{`"collar"`, `"forced":1,"collar"`}, {`"collar"`, `"keys":1,"collar"`}} {
		forgeries = append(forgeries, forgery{bytes.Replace(sound.header, []byte(change[0]), []byte(change[1]), 1), sound.pieces, sound.locator})
	}
	for i, f := range forgeries {
		if err := f.try(t, probes); !errors.Is(err, blocking.ErrDamaged) {
			t.Errorf("forgery %d: Check says %v", i, err)
		}
	}

	const flips = 300
	caught := 0
	for i := range flips {
		f := forgery{sound.header, slices.Clone(sound.pieces), slices.Clone(sound.locator)}
		blocks := [][][]byte{f.locator, f.pieces, f.pieces, f.pieces}[i%4]
		id := random.IntN(len(blocks))
		blocks[id] = bytes.Clone(blocks[id])
		blocks[id][random.IntN(len(blocks[id]))] ^= 1 << random.IntN(8)
		if err := f.try(t, probes); errors.Is(err, blocking.ErrDamaged) {
			caught++
		} else if err != nil {
			t.Fatal(err)
		}
	}
	// A flip in a spare bit, or in a height that no other block has, leaves a
	// sound terrain. Only the checksum can tell that.
	if caught < flips*9/10 {
		t.Errorf("Check caught %d of %d flips", caught, flips)
	}
}
