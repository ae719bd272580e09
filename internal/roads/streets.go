package roads

import (
	"encoding/binary"
	"errors"
	"slices"
	"unsafe"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/wire"
	"github.com/tinquery/tinquery/source"
)

// street is what the source says of an edge's line.
type street struct {
	Feature   int64
	ID, Name  string
	Structure source.Structure
	Layer     int
	// reversed says that the line runs from the edge's second end.
	reversed bool
}

// streetBlock has the lines of one block of edges. For each edge, rows holds twice
// the place of its line, plus one if it is reversed.
type streetBlock struct {
	lines []street
	rows  []uint32
}

// appendStreets appends a block of streets, all in varints and a column at a time:
//
//	lines | features, less the one before | structures | layers | ids | names | edges | rows
func (m *model) appendStreets(data []byte, start, end int) []byte {
	edges := m.edges[start:end]
	lines := make([]uint32, len(edges))
	for i, e := range edges {
		lines[i] = e.line
	}
	slices.Sort(lines)
	lines = slices.Compact(lines)
	data = binary.AppendUvarint(data, uint64(len(lines)))
	var last int64
	all := m.lines.Lines
	for _, field := range []func(line int){
		func(i int) { data, last = binary.AppendVarint(data, all[i].Feature-last), all[i].Feature },
		func(i int) { data = binary.AppendUvarint(data, uint64(all[i].Structure)) },
		func(i int) { data = binary.AppendVarint(data, int64(all[i].Layer)) },
		func(i int) { id, _ := m.lines.Texts(i); data = wire.AppendBytes(data, id) },
		func(i int) { _, name := m.lines.Texts(i); data = wire.AppendBytes(data, name) },
	} {
		for _, line := range lines {
			field(int(line))
		}
	}
	data = binary.AppendUvarint(data, uint64(len(edges)))
	for _, e := range edges {
		place, _ := slices.BinarySearch(lines, e.line)
		if place *= 2; e.reversed {
			place++
		}
		data = binary.AppendUvarint(data, uint64(place))
	}
	return data
}

func (n *Network) decodeStreets(_ blocking.BlockID, block []byte) (b streetBlock, size int, err error) {
	data, err := n.coldFrames.decompress(block, maxColdBytes)
	if err != nil {
		return b, 0, err
	}
	r, whole := wire.NewReader(data), string(data)
	text := func() string {
		size := len(r.Bytes())
		end := len(data) - len(r.Rest())
		return whole[end-size : end]
	}
	const leastBytes = 5
	b.lines = make([]street, r.Count(len(data)/leastBytes))
	var last int64
	for _, field := range []func(*street){
		func(s *street) { last += r.Varint(); s.Feature = last },
		func(s *street) { s.Structure = source.Structure(r.Count(int(source.Ferry))) },
		func(s *street) { s.Layer = int(r.Varint()) },
		func(s *street) { s.ID = text() },
		func(s *street) { s.Name = text() },
	} {
		for i := range b.lines {
			field(&b.lines[i])
		}
	}
	b.rows = make([]uint32, r.Count(len(r.Rest())))
	for i := range b.rows {
		b.rows[i] = uint32(r.Count(max(2*len(b.lines)-1, 0)))
	}
	if r.Failed() || len(r.Rest()) > 0 || len(b.rows) < len(b.lines) || len(b.lines) == 0 && len(b.rows) > 0 {
		return b, 0, errors.New("its streets are malformed")
	}
	return b, len(data) + len(b.lines)*int(unsafe.Sizeof(street{})) + 4*len(b.rows), nil
}

// street returns the street of an edge. It is zero in a graph.
func (t *trip) street(id edgeID) (street, error) {
	if !t.Lines {
		return street{}, nil
	}
	block, err := t.held.streets.get(&t.query, t.streets, id.block)
	if err != nil {
		return street{}, err
	}
	if id.row >= len(block.rows) {
		return street{}, t.damaged("a block of edges does not match its streets")
	}
	s := block.lines[block.rows[id.row]/2]
	s.reversed = block.rows[id.row]%2 == 1
	return s, nil
}
