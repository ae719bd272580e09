package las

import (
	"bytes"
	"compress/gzip"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/source"
)

// sample is a file to write.
type sample struct {
	minor, format int
	records       [][]byte
	encoding      uint16
	short, long   []vlr

	// chunks has the count of each LAZ chunk, and is nil for plain points.
	chunks   []int
	variable bool
	table    tablePlace
}

type vlr struct {
	user    string
	id      uint16
	content []byte
}

type tablePlace int

const (
	tableAhead tablePlace = iota
	tableAtEnd
	tableInterrupted
	tableLeftOut
	unchunked
)

// generate makes records whose fields mostly move a little, and sometimes leap.
// The files in testdata hold its output, so it must not change.
func generate(format, extra, count int) sample {
	rng := rand.New(rand.NewPCG(uint64(format), 1))
	s := sample{minor: 4, format: format}
	r := make([]byte, recordLengths[format]+extra)
	timeAt := []int{0, 20, 0, 20, 20, 20, 22, 22, 22, 22, 22}[format]
	times, line := [5]int64{1 << 40, 2 << 40, 3 << 40, 4 << 40, 5 << 40}, 0
	for i := range count {
		r = slices.Clone(r)
		for at := 0; at < 12; at += 4 {
			step := rng.Uint32N(200) - 90
			if leap := rng.UintN(400); leap < 33 {
				step = rng.Uint32() >> leap
			} else if leap == 33 {
				step = 1 << 31
			}
			le.PutUint32(r[at:], le.Uint32(r[at:])+step)
		}
		for at := 12; at < len(r); at++ {
			if rng.IntN(40) == 0 || at < 17 && rng.IntN(4) == 0 {
				r[at] = byte(rng.Uint32())
			}
		}
		if rng.IntN(2) == 0 {
			r[15+format/6] = ground
		}
		if timeAt > 0 {
			if rng.IntN(20) == 0 {
				line = rng.IntN(len(times))
			}
			multiples := []int64{1, 1, 1, 0, 3, 9, 10, 49, 50, 499, 500, 509, 900, -1, -9, -10, -40}
			if times[line] += 1000 * multiples[rng.IntN(len(multiples))]; i/50%4 == 3 {
				times[line] += rng.Int64N(9) << (i / 200 % 4 * 7)
			}
			le.PutUint64(r[timeAt:], uint64(times[line]))
		}
		if slices.Contains([]int{4, 5, 9, 10}, format) && i > 0 && rng.IntN(4) == 0 {
			at, last := recordLengths[format]-28, s.records[i-1] // a wave that follows the last
			le.PutUint64(r[at:], le.Uint64(last[at:])+uint64(le.Uint32(last[at+8:])))
		}
		s.records = append(s.records, r)
	}
	return s
}

// expected returns the points that are not withheld, and the census.
func (s sample) expected(keep func(class uint8) bool) (points []source.Point, census Census) {
	for _, r := range s.records {
		class, withheld := r[15]&31, r[15] >= 128
		if s.format >= 6 {
			class, withheld = r[16], r[15]&4 != 0
		} else if s.minor == 0 {
			class, withheld = r[15], false
		}
		if withheld {
			census.Withheld++
			continue
		}
		if census.ByClass[class]++; keep(class) {
			at := func(i int) float64 { return float64(int64(int32(le.Uint32(r[4*i:])))+int64(i)*100000) / 100 }
			points = append(points, source.Point{X: at(0), Y: at(1), Z: at(2)})
		}
	}
	return points, census
}

func (s sample) bytes() []byte {
	b := make([]byte, []int{227, 227, 227, 235, 375}[s.minor])
	copy(b, Magic)
	le.PutUint16(b[6:], s.encoding)
	b[24], b[25], b[104] = 1, byte(s.minor), byte(s.format)
	le.PutUint16(b[94:], uint16(len(b)))
	le.PutUint16(b[105:], uint16(s.recordLength()))
	for i := range 3 {
		le.PutUint64(b[131+8*i:], math.Float64bits(0.01))
		le.PutUint64(b[155+8*i:], math.Float64bits(float64(1000*i)))
	}
	if s.chunks != nil {
		b[104] |= 128
		s.short = append(slices.Clip(s.short), vlr{"laszip encoded", 22204, s.description()})
	}
	for _, v := range s.short {
		b = v.append(b, shortRecord)
	}
	if s.minor == 0 {
		b = append(b, 0xdd, 0xcc)
	}
	le.PutUint32(b[96:], uint32(len(b)))
	le.PutUint32(b[100:], uint32(len(s.short)))
	tableAt := 0
	if s.chunks != nil {
		b, tableAt = s.appendChunks(b)
	} else {
		b = append(b, slices.Concat(s.records...)...)
	}
	if s.minor == 4 {
		le.PutUint64(b[235:], uint64(len(b)))
		le.PutUint32(b[243:], uint32(len(s.long)))
		le.PutUint64(b[247:], uint64(len(s.records)))
	} else {
		le.PutUint32(b[107:], uint32(len(s.records)))
	}
	for _, v := range s.long {
		b = v.append(b, longRecord)
	}
	if s.table == tableAtEnd {
		b = le.AppendUint64(b, uint64(tableAt))
	}
	return b
}

func (s sample) recordLength() int {
	if len(s.records) == 0 {
		return recordLengths[s.format]
	}
	return len(s.records[0])
}

func (v vlr) append(b []byte, size int) []byte {
	head := make([]byte, size)
	copy(head[2:], v.user)
	le.PutUint16(head[18:], v.id)
	le.PutUint32(head[20:], uint32(len(v.content)))
	return append(append(b, head...), v.content...)
}

// inChunks compresses a sample in chunks of one size.
func (s sample) inChunks(size int) sample {
	s.chunks = nil
	for part := range slices.Chunk(s.records, size) {
		s.chunks = append(s.chunks, len(part))
	}
	return s
}

func inMemory(content []byte) *file.File { return file.InMemory("cloud.laz", content) }

func gzipped(content []byte) []byte {
	var b bytes.Buffer
	w := must(gzip.NewWriterLevel(&b, gzip.BestSpeed))
	must(w.Write(content))
	must(0, w.Close())
	return b.Bytes()
}
