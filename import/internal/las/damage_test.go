package las

import (
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/tinquery/tinquery/source"
)

func refuse(t *testing.T, content []byte, says string) {
	t.Helper()
	_, _, err := load(inMemory(content), Classes{All: true})
	if err == nil || !strings.Contains(err.Error(), says) || !strings.HasPrefix(err.Error(), "cloud.laz: ") {
		t.Errorf("got error %v, want one with %q", err, says)
	}
}

func patched(content []byte, at int, with ...byte) []byte {
	content = slices.Clone(content)
	copy(content[at:], with)
	return content
}

func TestBadHeadersAreRefusedAtOnce(t *testing.T) {
	s := generate(0, 0, 300)
	plain, packed := s.bytes(), s.inChunks(100).bytes()
	const description = headerSize14 + shortRecord
	points := int(le.Uint32(packed[96:]))
	table := int(le.Uint64(packed[points:]))
	for says, content := range map[string][]byte{
		"not a LAS":                  patched(plain, 0, 'x'),
		"LAS 2.4 is not read":        patched(plain, 24, 2),
		"do not fit the file":        patched(plain, 99, 1),
		"point format 11":            patched(plain, 104, 11),
		"needs 20 bytes":             patched(plain, 105, 19),
		"scale NaN":                  patched(plain, 137, 0xff, 0xff),
		"has room for 300":           patched(plain, 254, 0xff),
		"the extended records at":    patched(plain, 242, 1, 1),
		"no LASzip record":           patched(plain, 104, 128),
		"record 1 of 1, at byte 375": patched(packed, headerSize14+21, 1),
		"compressor 4 for point format 0 is not supported: convert the file with `laszip -i cloud.laz": patched(packed, description, 4),
		"coder 1 is not":                           patched(packed, description+2, 1),
		"item type 3 is not":                       patched(packed, description+34, 3),
		"version 3 of the LAZ item POINT10 is not": patched(packed, description+38, 3),
		"does not fit point format":                patched(packed, description+36, 21),
		"has only 40 bytes":                        patched(packed, description+32, 2),
		"make 20 bytes a point":                    patched(packed, 105, 21),
		"claims 4294967596 points in":              patched(packed, 251, 1),
		"claims 556 points, which disagrees":       patched(packed, 248, 2),
		"claims 44 points, which disagrees":        patched(packed, 248, 0),
		"table should be at byte":                  patched(packed, points+3, 1),
		"is not valid":                             patched(packed, table+7, 0x7f),
	} {
		refuse(t, content, says)
		if _, err := Open(inMemory(content)); err == nil {
			t.Errorf("%q comes only on reading", says)
		}
	}
}

func TestUncountedPointsAreNoted(t *testing.T) {
	f := must(Open(inMemory(patched(generate(1, 0, 9).bytes(), 247, 0))))
	if len(f.Notes) != 1 || !strings.Contains(f.Notes[0], "counts 0 points and the file has room for 9") {
		t.Error(f.Notes)
	}
}

func seeds() (all [][]byte) {
	for _, format := range []int{0, 8} {
		s := generate(format, 1, 25)
		s.short = []vlr{{"LASF_Projection", 2112, []byte("A[]")}}
		all = append(all, s.bytes())
		s = s.inChunks(10)
		for s.table = range unchunked {
			all = append(all, s.bytes())
		}
		s.table, s.variable, s.long = tableAhead, true, s.short
		all = append(all, s.bytes())
	}
	return all
}

// A cut may only go unremarked if it leaves every point.
func TestNoCutLosesPointsSilently(t *testing.T) {
	for i, content := range seeds() {
		want, _, err := load(inMemory(content), Classes{All: true})
		if err != nil {
			t.Fatal(err)
		}
		for n := range content {
			cuts := [][]byte{content[:n]}
			if n%40 == 0 {
				cuts = append(cuts, gzipped(content[:n]))
			}
			for _, cut := range cuts {
				if got, _, err := load(inMemory(cut), Classes{All: true}); err == nil && !slices.Equal(got, want) {
					t.Fatalf("file %d, cut to %d of %d bytes, gives other points", i, n, len(content))
				}
			}
		}
		zipped := gzipped(content)
		refuse(t, zipped[:len(zipped)-3], "gzip data is truncated")
	}
}

func TestDamagedChunksAreNamed(t *testing.T) {
	for _, format := range []int{0, 6} {
		content := generate(format, 0, 3000).inChunks(1000).bytes()
		refuse(t, patched(content, len(content)*2/5, make([]byte, 30)...), "LAZ chunk 2, at byte")
	}
}

func FuzzRead(f *testing.F) {
	for _, content := range seeds() {
		f.Add(content)
	}
	for name := range references {
		f.Add(must(os.ReadFile("testdata/" + name)))
	}
	all := must(Choose(nil, Classes{All: true}, nil))
	f.Fuzz(func(t *testing.T, content []byte) {
		cloud, err := Open(inMemory(content))
		if err != nil {
			return
		}
		var kept int64
		census, err := cloud.Read(all, nil, func(batch []source.Point) error {
			kept += int64(len(batch))
			for _, p := range batch {
				if sum := p.X + p.Y + p.Z; math.IsNaN(sum) || math.IsInf(sum, 0) {
					t.Fatalf("%v is not finite", p)
				}
			}
			return nil
		})
		if err == nil && kept+census.Withheld != cloud.Count {
			t.Fatalf("%d points and %d withheld, of %d", kept, census.Withheld, cloud.Count)
		}
	})
}
