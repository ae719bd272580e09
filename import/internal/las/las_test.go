package las

import (
	"errors"
	"fmt"
	"math"
	"math/big"
	"math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/tinquery/tinquery/import/internal/las/laz"
	"github.com/tinquery/tinquery/source"
)

func anyClass(uint8) bool { return true }

// check reads content, as it is and gzipped, and compares it with a sample.
func check(t *testing.T, s sample, content []byte) {
	t.Helper()
	want, wantCensus := s.expected(anyClass)
	for _, stored := range [][]byte{content, gzipped(content)} {
		got, _, err := load(inMemory(stored), Classes{All: true})
		if err != nil || !slices.Equal(got, want) {
			t.Fatalf("got %d points that differ from the %d written; error %v", len(got), len(want), err)
		}
		watched := 0
		census, err := must(Open(inMemory(stored))).Census(func(n int) error { watched += n; return nil })
		if err != nil || census != wantCensus || watched != len(stored) {
			t.Fatalf("census %v after %d of %d bytes, want %v; error %v", census, watched, len(stored), wantCensus, err)
		}
	}
}

func TestEveryVersionAndFormat(t *testing.T) {
	for minor, formats := range []int{2, 2, 4, 6, 11} {
		for format := range formats {
			t.Run(fmt.Sprintf("1.%d format %d", minor, format), func(t *testing.T) {
				s := generate(format, format%3*5, 7000)
				s.minor = minor
				check(t, s, s.bytes())
			})
		}
	}
	check(t, sample{minor: 2}, sample{minor: 2}.bytes())
}

func TestEveryChunkTable(t *testing.T) {
	for _, format := range []int{0, 6, 7, 8, 9, 10} {
		for table := range unchunked {
			for _, variable := range []bool{false, true} {
				t.Run(fmt.Sprintf("format %d table %d variable %v", format, table, variable), func(t *testing.T) {
					s := generate(format, format%4+1, 601).inChunks(200)
					s.table, s.variable = table, variable
					s.long = []vlr{{"other", 1, make([]byte, 70)}}
					missing := table > tableAtEnd
					if variable {
						if s.chunks = []int{1, 2, 498, 100}; !missing {
							s.chunks = []int{1, 0, 2, 498, 100, 0}
						}
					}
					if variable && missing && format == 0 {
						refuse(t, s.bytes(), "table is missing")
						return
					}
					check(t, s, s.bytes())
					if notes := must(Open(inMemory(s.bytes()))).Notes; (len(notes) > 0) != missing {
						t.Errorf("notes %q", notes)
					}
				})
			}
		}
	}
}

// A chunk longer than a job may run ahead, and than the window.
func TestLongChunks(t *testing.T) {
	s, noise := generate(0, 200, 11_000).inChunks(11_000), rand.NewChaCha8([32]byte{})
	for _, r := range s.records {
		must(noise.Read(r[20:]))
	}
	s.table = unchunked
	if content := s.bytes(); len(content) <= 2<<20 {
		t.Errorf("%d bytes fit the window", len(content))
	} else {
		check(t, s, content)
	}
	s = generate(6, 0, 150_000).inChunks(140_000)
	check(t, s, s.bytes())
}

func TestFieldsThatNeverChange(t *testing.T) {
	for _, format := range []int{0, 6} {
		s := generate(format, 0, 1)
		s.records[0][15] = ground
		s.records = slices.Repeat(s.records, 40_000)
		check(t, s, s.inChunks(40_000).bytes())
	}
}

func TestWorkersDoNotChangeTheOrder(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	s := generate(6, 0, 5000).inChunks(90)
	for _, workers := range []int{1, 3, 32} {
		runtime.GOMAXPROCS(workers)
		check(t, s, s.bytes())
	}
}

// The reference library, LASzip, compressed these files from what generate
// makes, with the version of the items that each name ends in.
var references = map[string]int{"format5_v1.laz": 5, "format5_v2.laz": 5, "format10_v3.laz": 10, "format10_v4.laz": 10}

func TestFilesThatLASzipWrote(t *testing.T) {
	for name, format := range references {
		t.Run(name, func(t *testing.T) { check(t, generate(format, 2, 900), must(os.ReadFile("testdata/"+name))) })
	}
}

func TestErrorsStopTheReading(t *testing.T) {
	stop := errors.New("stop")
	s, long := generate(0, 0, 9000), generate(0, 0, 1)
	long.records[0][15] = ground
	long.records = slices.Repeat(long.records, 150_000) // so that its job has to wait
	for _, content := range [][]byte{s.bytes(), s.inChunks(100).bytes(), long.inChunks(150_000).bytes()} {
		f, calls := must(Open(inMemory(content))), 0
		_, err := f.Read(must(Choose(nil, Classes{All: true}, nil)), nil, func([]source.Point) error {
			if calls++; calls == 2 {
				return stop
			}
			return nil
		})
		if !errors.Is(err, stop) || err.Error() != "stop" || calls != 2 {
			t.Errorf("error %v after %d calls", err, calls)
		}
		if _, err := f.Census(func(int) error { return stop }); !errors.Is(err, stop) {
			t.Errorf("a watcher's error became %v", err)
		}
	}
}

func ofClasses(classes ...uint8) sample {
	s := generate(6, 0, len(classes))
	for i, class := range classes {
		s.records[i][15], s.records[i][16] = 0, class
	}
	return s
}

func TestClasses(t *testing.T) {
	hidden := ofClasses(1, 2, 1)
	hidden.records[1][15] = withheldFlag
	for _, c := range []struct {
		s    sample
		ask  Classes
		keep []uint8
		says string
	}{
		{ofClasses(1, 2, 2, 7), Classes{}, []uint8{2}, "Kept 2 of 4 points, the ground"},
		{ofClasses(1, 6, 7, 18), Classes{}, []uint8{1, 6}, "Warning: no point is classed as ground (class 2), so all 4 points but 2 of noise"},
		{hidden, Classes{}, []uint8{1}, "Skipped 1 withheld point. Warning"},
		{ofClasses(1, 2, 9, 200), Classes{List: []uint8{200, 9}}, []uint8{9, 200}, "Kept 2 of 4 points, those of class 9 or 200."},
		{ofClasses(1, 2, 7), Classes{All: true}, []uint8{1, 2, 7}, ""},
		{ofClasses(1, 1, 64), Classes{List: []uint8{2}}, nil, "no points of class 2; --classes can be all, or name some of those present: 1 (unclassified): 2 points, 64: 1 point"},
		{ofClasses(7), Classes{}, nil, "only noise"},
	} {
		got, notes, err := load(inMemory(c.s.bytes()), c.ask)
		want, _ := c.s.expected(func(class uint8) bool { return slices.Contains(c.keep, class) })
		said := strings.Join(notes, " ")
		if err != nil {
			said = err.Error()
		}
		if !slices.Equal(got, want) || !strings.Contains(said, c.says) || (err != nil) != (c.keep == nil) {
			t.Errorf("got %v and %q, want %v and %q", got, said, want, c.says)
		}
	}
}

func TestGroundInOneTileCountsForAll(t *testing.T) {
	roofs, field := must(Open(inMemory(ofClasses(6, 6).bytes()))), must(Open(inMemory(ofClasses(1, 2).bytes())))
	selection := must(Choose([]*File{roofs, field}, Classes{}, nil))
	census := must(roofs.Read(selection, nil, func([]source.Point) error { return errors.New("roofs are kept") }))
	census.Add(must(field.Census(nil)))
	if notes := must(selection.Report("tiles", census)); !strings.HasPrefix(notes[0], "Kept 1 of 4") {
		t.Error(notes)
	}
}

func TestWhichCRSCounts(t *testing.T) {
	const projection = "LASF_Projection"
	wkt := []vlr{{projection, 2112, []byte("PROJCS[\"a\"]\x00\x00")}}
	keys := []vlr{
		{projection, 34735, []byte{1, 0, 1, 0, 0, 0, 1, 0, 0, 12, 0, 0, 1, 0, 0x6a, 8}},
		{projection, 34736, le.AppendUint64(nil, math.Float64bits(2.5))},
		{projection, 34737, []byte("a|")},
	}
	asWKT := CRS{WKT: `PROJCS["a"]`}
	asKeys := CRS{Keys: []uint16{1, 1, 0, 1, 3072, 0, 1, 2154}, Doubles: []float64{2.5}, ASCII: "a|"}
	both := slices.Concat(wkt, keys)
	for i, c := range []struct {
		s    sample
		want CRS
	}{
		{sample{minor: 2}, CRS{}},
		{sample{minor: 2, short: both, encoding: wktBit}, asKeys},
		{sample{minor: 2, short: wkt}, asWKT},
		{sample{minor: 2, short: []vlr{{"liblas", 2112, wkt[0].content}, {projection, 34735, make([]byte, 16)}}}, asWKT},
		{sample{minor: 4, short: both}, asKeys},
		{sample{minor: 4, short: both, encoding: wktBit}, asWKT},
		{sample{minor: 4, format: 6, short: keys, long: wkt}, asWKT},
		{sample{minor: 4, short: keys, long: []vlr{{projection, 2112, []byte("''")}}, encoding: wktBit}, asKeys},
	} {
		for _, content := range [][]byte{c.s.bytes(), gzipped(c.s.bytes())} {
			if got := must(Open(inMemory(content))).CRS; !reflect.DeepEqual(got, c.want) {
				t.Errorf("case %d: got %+v, want %+v", i, got, c.want)
			}
		}
	}
}

func TestCoordinatesAreNearestToTheirDecimals(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, c := range []struct {
		scale, offset         float64
		wantScale, wantOffset string
	}{
		{0.01, math.Copysign(0, -1), "0.01", "0"},
		{0.0010000000000000002, 393775.82306091185, "0.001", "393775.82306"},
		{1.0000000000000006e-05, 3107.8627000000006, "0.00001", "3107.8627"},
		{0.00025, 1.0 / 3, "0.00025", "0.333333"},
		{0.01, 5000.123456, "0.01", "5000.123456"},
		{0.01, 1e-17, "0.01", "0"},
		{1e-7, -127.390661926409, "1e-7", "-127.390661926"},
		{-10, 5, "-10", "5"},
		{1.16451354e-06, 1692500.352, "1.16451354e-06", "1692500.352"},
		{1.0 / 3, 7, "0.3333333333333333", "7"},
	} {
		a, scale, offset := newAxis(c.scale, c.offset)
		if scale != number(c.wantScale) || offset != number(c.wantOffset) {
			t.Errorf("%v became scale %v and offset %v", c, scale, offset)
		}
		s, _ := new(big.Rat).SetString(c.wantScale)
		o, _ := new(big.Rat).SetString(c.wantOffset)
		for range 2000 {
			n := int32(rng.Uint32()) >> rng.UintN(24)
			exact := big.NewRat(int64(n), 1)
			var got [1]source.Point
			place(got[:], []laz.Point{{X: n, Y: n, Z: n}}, &[3]axis{a, a, a})
			if want, _ := exact.Add(exact.Mul(exact, s), o).Float64(); got[0] != (source.Point{X: want, Y: want, Z: want}) {
				t.Fatalf("%v: %d gives %v, want %v", c, n, got[0], want)
			}
		}
	}
}
