package las

import (
	"math"
	"slices"
)

// The encoder writes format 0 with any extra bytes, and formats 6 to 10 with
// rubbish in the layers that a reader should skip. The files in testdata have
// the other items.

func (s sample) description() []byte {
	b := make([]byte, 34)
	b[0] = 2
	items, extra := [][3]int{{6, 20, 2}}, [3]int{0, s.recordLength() - recordLengths[s.format], 2}
	if s.format >= 6 {
		colour, infrared, wave := [3]int{11, 6, 3}, [3]int{12, 8, 3}, [3]int{13, 29, 3}
		items = append([][3]int{{10, 30, 3}}, [][][3]int{nil, {colour}, {infrared}, {wave}, {infrared, wave}}[s.format-6]...)
		b[0], extra[0], extra[2] = 3, 14, 3
	} else if s.table == unchunked {
		b[0] = 1
	}
	if extra[1] > 0 {
		items = append(items, extra)
	}
	if le.PutUint32(b[12:], uint32(s.chunks[0])); s.variable {
		le.PutUint32(b[12:], math.MaxUint32)
	}
	b[32] = byte(len(items))
	for _, it := range items {
		for _, v := range it {
			b = le.AppendUint16(b, uint16(v))
		}
	}
	return b
}

func (s sample) appendChunks(b []byte) (_ []byte, tableAt int) {
	if s.table == unchunked {
		return append(b, encodePointwise(s.records)...), 0
	}
	start, table, records := len(b), newEncoder(), s.records
	b = append(b, make([]byte, 8)...)
	var lastCount, lastSize int
	for _, count := range s.chunks {
		var chunk []byte
		if count > 0 && s.format < 6 {
			chunk = encodePointwise(records[:count])
		} else if count > 0 {
			chunk = encodeLayered(records[:count], []int{5, 6, 7, 6, 8}[s.format-6]+s.recordLength()-recordLengths[s.format])
		}
		if s.variable {
			table.difference("table", 0, 32, int32(count-lastCount))
		}
		table.difference("table", 1, 32, int32(len(chunk)-lastSize))
		b, records, lastCount, lastSize = append(b, chunk...), records[count:], count, len(chunk)
	}
	tableAt = len(b)
	le.PutUint64(b[start:], uint64([]int{tableAt, -1, start, tableAt}[s.table]))
	if s.table <= tableAtEnd {
		b = append(le.AppendUint64(b, uint64(len(s.chunks))<<32), table.finish()...)
	}
	return b, tableAt
}

// plainMedian is the plain twin of the decoder's median of five.
type plainMedian struct {
	sorted  [5]int32
	dropLow bool
}

func (m *plainMedian) add(v int32) {
	if middle := m.sorted[2]; m.dropLow {
		m.sorted[0], m.dropLow = v, v > middle
	} else {
		m.sorted[4], m.dropLow = v, v >= middle
	}
	slices.Sort(m.sorted[:])
}

type predictor struct {
	last    []byte
	timed   int
	steps   [16][2]plainMedian
	heights [8]int32
}

func one(b bool) int {
	if b {
		return 1
	}
	return 0
}

func coordinate(r []byte, axis int) int32 { return int32(le.Uint32(r[4*axis:])) }

func (p *predictor) encode(plan, height *encoder, record []byte, kind, r, n int) {
	single, m := one(n == 1), &p.steps[kind]
	dx, dy := coordinate(record, 0)-coordinate(p.last, 0), coordinate(record, 1)-coordinate(p.last, 1)
	kx := plan.difference("x", single, 32, dx-m[0].sorted[2])
	ky := plan.difference("y", single+min(kx/2*2, 20), 32, dy-m[1].sorted[2])
	m[0].add(dx)
	m[1].add(dy)
	level := min(max(r-n, n-r), 7)
	height.difference("z", single+min((kx+ky)/4*2, 18), 32, coordinate(record, 2)-p.heights[level])
	p.heights[level] = coordinate(record, 2)
}

// The kinds of return, a hexadecimal digit each.
const (
	narrowKinds = "fedcba98" + "e0136aa9" + "d1247bba" + "c3458ccb" + "b6789ddc" + "aabcdeed" + "9abcdefe" + "89abcdef"
	wideKinds   = "0123453445555555" + "1013333333333333" + "2124444444433333" + "3345444444444444" +
		"4344544444444444" + "5344454444444444" + "3344445444444444" + "4344444544444444" +
		"4344444454444444" + "5344444445444444" + "5344444444544444" + "5334444444455444" +
		"5334444444455544" + "5334444444445554" + "5334444444444555" + "5334444444444455"
)

func digit(c byte) int { return int(c&15 + 9*(c>>6)) }

func encodePointwise(records [][]byte) []byte {
	e, p := newEncoder(), predictor{last: records[0]}
	var intensities [16]uint16
	for _, record := range records[1:] {
		last, r, n := p.last, int(record[14]&7), int(record[14]>>3&7)
		kind, changes := digit(narrowKinds[8*n+r]), 0
		intensity, source := le.Uint16(record[12:])-intensities[kind], le.Uint16(record[18:])-le.Uint16(last[18:])
		for _, differs := range []bool{record[14] != last[14], intensity != 0, record[15] != last[15], record[16] != last[16], record[17] != last[17], source != 0} {
			changes = changes<<1 | one(differs)
		}
		e.symbol("changes", 0, 64, changes)
		whole := func(field string, at int) {
			if record[at] != last[at] {
				e.symbol(field, int(last[at]), 256, int(record[at]))
			}
		}
		whole("returns", 14)
		if intensities[kind] += intensity; intensity != 0 {
			e.difference("intensity", min(kind, 3), 16, int32(int16(intensity)))
		}
		whole("class", 15)
		if record[16] != last[16] {
			e.symbol("angle", int(record[14]>>6&1), 256, int(record[16]-last[16]))
		}
		whole("user", 17)
		if source != 0 {
			e.difference("source", 0, 16, int32(int16(source)))
		}
		p.encode(e, e, record, kind, r, n)
		for at := 20; at < len(record); at++ {
			e.symbol("extra", at, 256, int(record[at]-last[at]))
		}
		p.last = record
	}
	return slices.Concat(records[0], e.finish())
}

func encodeLayered(records [][]byte, unusedLayers int) []byte {
	layers := []*encoder{newEncoder(), newEncoder(), newEncoder(), newEncoder()}
	plan, changed := layers[0], [4]bool{true}
	channelOf := func(r []byte) int { return int(r[15] >> 4 & 3) }
	flagsOf := func(r []byte) int { return int(r[15]&15 | r[15]>>6<<4) }
	var channels [4]*predictor
	use := func(channel int, from []byte) *predictor {
		if channels[channel] == nil {
			z := coordinate(from, 2)
			channels[channel] = &predictor{last: from, heights: [8]int32{z, z, z, z, z, z, z, z}}
		}
		return channels[channel]
	}
	old := use(channelOf(records[0]), records[0])
	for _, record := range records[1:] {
		from, to := channelOf(old.last), channelOf(record)
		p := use(to, old.last)
		r, n, lastR, lastN := int(record[14]&15), int(record[14]>>4), int(p.last[14]&15), int(p.last[14]>>4)
		timed, way := one(le.Uint64(record[22:]) != le.Uint64(p.last[22:])), 3
		if i := slices.Index([]int{0, 1, 15}, (r-lastR)&15); i >= 0 {
			way = i
		}
		plan.channel = from
		context := one(old.last[14]&15 == 1) + 2*one(old.last[14]&15 >= old.last[14]>>4) + 4*old.timed
		plan.symbol("changes", context, 128, one(from != to)<<6|timed<<4|one(n != lastN)<<2|way)
		if from != to {
			plan.symbol("channel", 0, 3, (to-from-1)&3)
		}
		for _, layer := range layers {
			layer.channel = to
		}
		if n != lastN {
			plan.symbol("count", lastN, 16, n)
		}
		if way == 3 && timed == 1 {
			plan.symbol("return", lastR, 16, r)
		} else if way == 3 {
			plan.symbol("jump", 0, 13, (r-lastR-2)&15)
		}
		p.encode(plan, layers[1], record, 2*digit(wideKinds[16*n+r])+timed, r, n)
		layers[2].symbol("class", int(p.last[16]&31)*2+one(r == 1 && r >= n), 256, int(record[16]))
		layers[3].symbol("flags", flagsOf(p.last), 64, flagsOf(record))
		changed[1] = changed[1] || coordinate(record, 2) != coordinate(p.last, 2)
		changed[2] = changed[2] || record[16] != p.last[16]
		changed[3] = changed[3] || flagsOf(record) != flagsOf(p.last)
		p.last, p.timed, old = record, timed, p
	}
	head := le.AppendUint32(slices.Clone(records[0]), uint32(len(records)))
	var body []byte
	for i := range len(layers) + unusedLayers {
		var data []byte
		if i >= len(layers) {
			data = slices.Repeat([]byte{0xff}, i%3*7)
		} else if changed[i] {
			data = layers[i].finish()
		}
		head, body = le.AppendUint32(head, uint32(len(data))), append(body, data...)
	}
	return append(head, body...)
}
