package sssp

import (
	"bytes"
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/graphtest"
)

// weightedGrid has arcs that cost differently in their two directions, unless it
// is twoWay.
func weightedGrid(random *rand.Rand, side int, twoWay bool) graphtest.Sample {
	s := graphtest.Grid(side, side)
	for i := range s.Arcs {
		if s.Arcs[i].Cost = 1 + random.Int64N(1000); twoWay && i%2 == 1 {
			s.Arcs[i].Cost = s.Arcs[i-1].Cost
		}
	}
	return s
}

func ceilDiv(a, b int) int { return (a + b - 1) / b }

func TestTheOracleKeepsItsBoundsOnGrids(t *testing.T) {
	const b = leastEntries
	for _, side := range []int{20, 45, 70} {
		random := rand.New(rand.NewPCG(1, uint64(side)))
		sample := weightedGrid(random, side, side == 70)
		h, g := contract(t, sample), sample.Graph()
		x := write(t, h, blocking.CacheLimit{Blocks: 1}, stored{g, asOracle})[0]
		agree(t, random, h, g, x)

		// A label has at most 3√N costs, and a head of 2 + 2 lg N entries.
		distanceBound := 2 + 2*ceilDiv(3*side+2+2*int(math.Log2(float64(x.nodes))), b)
		most := 0
		for i := range 400 {
			// Nodes of nearby ranks share the most ancestors.
			from, to := Rank(random.IntN(x.nodes)), Rank(random.IntN(x.nodes))
			if i%2 == 0 {
				to = from ^ 1
			}
			var distance, path blocking.Query
			x.store.EmptyCache()
			_, err := x.Distance(&distance, from, to)
			x.store.EmptyCache()
			ranks, _, _, pathErr := x.AppendPathFields(&path, nil, nil, from, to)
			if err := errors.Join(err, pathErr); err != nil {
				t.Fatal(err)
			}
			pathBound := distanceBound + 6 + ceilDiv(layersPerBlock*(len(ranks)-1), b)
			if most = max(most, distance.Loads()); distance.Loads() > distanceBound || path.Loads() > pathBound {
				t.Fatalf("side %d, %d edges: %d and %d loads, want at most %d and %d",
					side, len(ranks)-1, distance.Loads(), path.Loads(), distanceBound, pathBound)
			}
		}
		if least := 2 + 2*(side/b+1); most < least {
			t.Errorf("side %d: no distance took more than %d loads, so they are not all counted", side, most)
		}
		if estimate, size := h.OracleBytes(g, stored{g, asOracle}.options()), x.store.Size(); side > 20 && (estimate < size || estimate > 2*size) {
			t.Errorf("side %d: the estimate is %d bytes, and the file has %d", side, estimate, size)
		}
	}
}

func TestWorkersDoNotChangeAnOracle(t *testing.T) {
	sample := graphtest.Grid(45, 45)
	h := contract(t, sample)
	var files [2][]byte
	for i := range files {
		path := filepath.Join(t.TempDir(), "oracle.tinq")
		w, err := blocking.Create(path)
		if err != nil {
			t.Fatal(err)
		}
		var left int64 = -1
		_, err = h.Write(t.Context(), w, "m", sample.Graph(), Options{Oracle: true, Workers: 5 * i, Progress: func(done, total int64) { left = total - done }})
		_, commitErr := w.Commit()
		files[i], _ = os.ReadFile(path)
		if err := errors.Join(err, commitErr); err != nil || left != 0 {
			t.Fatalf("%d entries are left: %v", left, err)
		}
	}
	if !bytes.Equal(files[0], files[1]) {
		t.Error("the files differ")
	}
}

func TestAnOracleThatCannotFitIsRefusedAtOnce(t *testing.T) {
	// A path that is contracted from one end has N²/2 entries.
	const n = 1 << 19
	arcs := make([]graph.Arc, n-1)
	for v := range arcs {
		arcs[v] = graph.Arc{From: graph.NodeID(v), To: graph.NodeID(v + 1)}
	}
	g, _ := graph.New(n, arcs)
	h, err := Restore(t.Context(), g)
	if err != nil {
		t.Fatal(err)
	}
	w, err := blocking.Create(filepath.Join(t.TempDir(), "oracle.tinq"))
	if err != nil {
		t.Fatal(err)
	}
	defer w.Abort()
	opts := Options{Oracle: true, Fields: 4, Payload: func(v graph.NodeID, fields []uint64) {
		for i := range fields {
			fields[i] = -uint64(v % 2)
		}
	}}
	if w.Room(h.OracleBytes(g, opts)) == nil {
		t.Skip("the disk is huge, or does not tell its free space")
	}
	if _, err = h.Write(t.Context(), w, "m", g, opts); !errors.Is(err, blocking.ErrNoRoom) || !strings.Contains(err.Error(), " TB") {
		t.Errorf("got %v", err)
	}
	for _, opts := range []Options{{Oracle: true, BlockEntries: 1000}, {Oracle: true, Fields: 1}} {
		if _, err = h.Write(t.Context(), w, "m", g, opts); err == nil || errors.Is(err, blocking.ErrNoRoom) {
			t.Errorf("the options %+v gave %v", opts, err)
		}
	}
}

// FuzzOracle changes a byte of one block, under a sound checksum.
func FuzzOracle(f *testing.F) {
	f.Add(uint8(0), uint16(0), uint16(5), byte(0x40))
	f.Add(uint8(2), uint16(1), uint16(4), byte(1))
	f.Add(uint8(3), uint16(1), uint16(40), byte(9))
	f.Add(uint8(5), uint16(3), uint16(31), byte(0x80))
	f.Add(uint8(10), uint16(0), uint16(25), byte(0x7f))
	f.Add(uint8(9), uint16(0), uint16(9), byte(0xff))
	f.Fuzz(func(t *testing.T, section uint8, block, at uint16, flip byte) {
		sample := weightedGrid(rand.New(rand.NewPCG(1, 1)), 6, false)
		sound := write(t, contract(t, sample), noLimit, stored{sample.Graph(), []int{asOracle, 0}[section/16%2]})[0]
		x, err := Open(spoil(t, sound.store, Sections("0")[section%16%11], int(block), int(at), flip), "0")
		if err != nil {
			t.Fatal(err)
		}
		var q blocking.Query
		errs := []error{x.Check(t.Context(), &q)}
		var places [][]Gate
		for v := range Rank(x.nodes) {
			_, err := x.Distance(&q, v, v*7%36)
			_, _, _, pathErr := x.AppendPathFields(&q, nil, nil, v*5%36, v)
			if x.HasKeys(uint64(v), 3) {
				_, keyErr := x.KeyDistance(&q, uint64(v), 3)
				x.CachedKeyDistance(uint64(v), 3)
				errs = append(errs, keyErr)
			}
			errs, places = append(errs, err, pathErr), append(places, []Gate{{Node: v}})
		}
		m, err := x.NewMatrix(t.Context(), &q, places)
		sites, sitesErr := x.NewSites(t.Context(), &q, places, 2, false)
		for _, gates := range places {
			if err == nil && sitesErr == nil {
				_, err = m.AppendRow(&q, nil, gates)
				_, sitesErr = sites.Cheapest(&q, gates)
			}
		}
		for _, err := range append(errs, err, sitesErr) {
			if err != nil && !errors.Is(err, blocking.ErrDamaged) && !errors.Is(err, ErrUnreachable) && !errors.Is(err, ErrOverflow) {
				t.Fatal(err)
			}
		}
	})
}

func TestCheckFindsAFrontThatIsNotItsLabels(t *testing.T) {
	sample := weightedGrid(rand.New(rand.NewPCG(1, 1)), 6, false)
	sound := write(t, contract(t, sample), noLimit, stored{sample.Graph(), asOracle})[0]
	for _, at := range []int{0, 4, 20, 24, 31, 32, 127} {
		x, err := Open(spoil(t, sound.store, frontSection("0", falling), 5, at, 1), "0")
		if err == nil {
			err = x.Check(t.Context(), new(blocking.Query))
		}
		if !errors.Is(err, blocking.ErrDamaged) {
			t.Errorf("with byte %d changed: %v", at, err)
		}
	}
}

// spoil returns a copy of the metric "0" with one byte changed.
func spoil(t *testing.T, store *blocking.Store, spoilt string, block, at int, flip byte) *blocking.Store {
	path := filepath.Join(t.TempDir(), "spoilt.tinq")
	w, err := blocking.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	defer w.Abort()
	err = w.Copy(t.Context(), store, func(name string) bool { return name != spoilt })
	if section := store.Section(spoilt); section != nil {
		w.Section(spoilt).SetHeader(section.Header())
		blocks := blocking.NewTable(section, keepBytes)
		for id := range blocks.Len() {
			sound, _ := blocks.Get(new(blocking.Query), blocking.BlockID(id))
			data := bytes.Clone(*sound)
			if id == block%blocks.Len() {
				data[at%len(data)] ^= flip
			}
			_, _ = w.Section(spoilt).Append(data)
		}
	}
	_, commitErr := w.Commit()
	copied, openErr := blocking.Open(path, noLimit)
	if err := errors.Join(err, commitErr, openErr); err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = copied.Close() })
	return copied
}
