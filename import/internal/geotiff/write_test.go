package geotiff

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"maps"
	"math"
	"slices"
	"sync"

	"github.com/klauspost/compress/zstd"

	"github.com/tinquery/tinquery/import/internal/file"
)

// field is the value of a tag: text, doubles or whole numbers.
type field struct {
	text    string
	doubles []float64
	ints    []uint64
}

func ints(values ...int) (f field) {
	for _, v := range values {
		f.ints = append(f.ints, uint64(v))
	}
	return f
}

func doubles(values ...float64) field { return field{doubles: values} }

// picture is an image for the plain writer that the tests read back.
type picture struct {
	columns, rows, bands  int
	kind, bits, predictor int
	compression           compression
	tile, stripRows       int
	planar                bool
	sample                func(column, row, band int) uint64
	leaveOut              int // a block, from 1
	tags                  map[tag]field
}

type writer struct {
	big, bigEndian bool
	out            []byte
}

func (w *writer) number(b []byte, v uint64, size int) []byte {
	digits := binary.LittleEndian.AppendUint64(nil, v)[:size]
	if w.bigEndian {
		slices.Reverse(digits)
	}
	return append(b, digits...)
}

func (w writer) file(pictures ...picture) *file.File {
	return file.InMemory("a.tif", w.write(pictures...))
}

func (w writer) write(pictures ...picture) []byte {
	word, countSize, whole := 4, 2, uint64(4)
	w.out = []byte(map[bool]string{false: "II", true: "MM"}[w.bigEndian])
	if w.big {
		word, countSize, whole = 8, 8, 16
		w.out = w.number(w.number(w.number(w.out, 43, 2), 8, 2), 0, 2)
	} else {
		w.out = w.number(w.out, 42, 2)
	}
	for _, p := range pictures {
		link := len(w.out)
		w.out = w.number(w.out, 0, word)
		tags := w.blocks(p)
		entries := w.number(nil, uint64(len(tags)), countSize)
		for _, t := range slices.Sorted(maps.Keys(tags)) {
			f := tags[t]
			kind, count, values := uint64(2), len(f.text), []byte(f.text)
			for _, v := range f.ints {
				kind, count, values = whole, len(f.ints), w.number(values, v, word)
			}
			for _, v := range f.doubles {
				kind, count, values = typeDouble, len(f.doubles), w.number(values, math.Float64bits(v), 8)
			}
			if len(values) > word {
				w.out, values = append(w.out, values...), w.number(nil, uint64(len(w.out)), word)
			}
			entries = w.number(w.number(w.number(entries, uint64(t), 2), kind, 2), uint64(count), word)
			entries = append(append(entries, values...), make([]byte, word-len(values))...)
		}
		copy(w.out[link:], w.number(nil, uint64(len(w.out)), word))
		w.out = append(w.out, entries...)
	}
	return w.number(w.out, 0, word)
}

// blocks writes the strips or tiles, and returns the tags.
func (w *writer) blocks(p picture) map[tag]field {
	p.bands, p.compression = max(p.bands, 1), max(p.compression, uncompressed)
	width, height := cmp.Or(p.tile, p.columns), cmp.Or(p.tile, p.stripRows, p.rows)
	planes, stride := 1, p.bands
	if p.planar {
		planes, stride = p.bands, 1
	}
	var offsets, lengths []int
	for plane := range planes {
		for top := 0; top < p.rows; top += height {
			for left := 0; left < p.columns; left += width {
				var block []byte
				for y := top; y < top+height && (p.tile > 0 || y < p.rows); y++ {
					samples := make([]uint64, width*stride)
					for i := range samples {
						samples[i] = p.sample(left+i/stride, y, plane+i%stride)
					}
					block = append(block, w.row(p, samples, stride)...)
				}
				if block = pack(p.compression, block); len(offsets)+1 == p.leaveOut {
					offsets, lengths = append(offsets, 0), append(lengths, 0)
				} else {
					offsets, lengths, w.out = append(offsets, len(w.out)), append(lengths, len(block)), append(w.out, block...)
				}
			}
		}
	}
	tags := map[tag]field{
		tagWidth: ints(p.columns), tagLength: ints(p.rows), tagBitsPerSample: ints(p.bits), tagSamples: ints(p.bands),
		tagCompression: ints(int(p.compression)), tagSampleFormat: ints(p.kind), tagPredictor: ints(p.predictor), tagPlanar: ints(min(planes, 2)),
	}
	if p.tile > 0 {
		tags[tagTileWidth], tags[tagTileLength], tags[tagTileOffsets], tags[tagTileCounts] = ints(width), ints(height), ints(offsets...), ints(lengths...)
	} else {
		tags[tagRowsPerStrip], tags[tagStripOffsets], tags[tagStripCounts] = ints(height), ints(offsets...), ints(lengths...)
	}
	maps.Copy(tags, p.tags)
	return tags
}

func (w *writer) row(p picture, samples []uint64, stride int) (row []byte) {
	switch {
	case p.bits%8 != 0:
		var packed bitWriter
		for _, v := range samples {
			packed.put(int(v), p.bits)
		}
		return packed.out
	case p.predictor == byBytes:
		for shift := p.bits - 8; shift >= 0; shift -= 8 {
			for _, v := range samples {
				row = append(row, byte(v>>shift))
			}
		}
		for i := len(row) - 1; i >= stride; i-- {
			row[i] -= row[i-stride]
		}
		return row
	}
	for i, v := range samples {
		if p.predictor == horizontal && i >= stride {
			v -= samples[i-stride]
		}
		row = w.number(row, v, p.bits/8)
	}
	return row
}

type bitWriter struct {
	out []byte
	n   int
}

func (w *bitWriter) put(value, bits int) {
	for ; bits > 0; bits, w.n = bits-1, w.n+1 {
		if w.n%8 == 0 {
			w.out = append(w.out, 0)
		}
		w.out[w.n/8] |= byte(value>>(bits-1)&1) << (7 - w.n%8)
	}
}

var (
	zlibWriter = sync.OnceValue(func() *zlib.Writer { return zlib.NewWriter(nil) })
	zstdWriter = sync.OnceValue(func() *zstd.Encoder { w, _ := zstd.NewWriter(nil); return w })
)

func pack(c compression, data []byte) (packed []byte) {
	switch c {
	case deflate:
		var b bytes.Buffer
		w := zlibWriter()
		w.Reset(&b)
		_, _ = w.Write(data)
		_ = w.Close()
		return b.Bytes()
	case zstandard:
		return zstdWriter().EncodeAll(data, nil)
	case lzw:
		return packLZW(data)
	case packBits:
		for run := range slices.Chunk(data, 3) {
			if len(run) == 3 && run[0] == run[1] && run[1] == run[2] {
				packed = append(packed, 0xfe, run[0], 0x80)
			} else {
				packed = append(append(packed, byte(len(run)-1)), run...)
			}
		}
		return packed
	}
	return data
}

// packLZW follows section 13 of TIFF 6.0.
func packLZW(data []byte) []byte {
	var w bitWriter
	table, width, prefix := map[[2]int]int{}, 9, int(data[0])
	w.put(lzwClear, width)
	for _, b := range data[1:] {
		if code, ok := table[[2]int{prefix, int(b)}]; ok {
			prefix = code
			continue
		}
		w.put(prefix, width)
		next := lzwFirst + len(table)
		table[[2]int{prefix, int(b)}] = next
		prefix = int(b)
		switch next + 1 {
		case 4094:
			w.put(lzwClear, width)
			table, width = map[[2]int]int{}, 9
		case 1 << width:
			width++
		}
	}
	if w.put(prefix, width); lzwFirst+len(table)+1 == 1<<width {
		width++
	}
	w.put(lzwEnd, width)
	return w.out
}
