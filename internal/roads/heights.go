package roads

import (
	"encoding/binary"
	"errors"
	"math"
	"slices"
	"sort"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/wire"
)

// position is a place on an edge: the number of a segment, and a fraction of it.
type position float64

func vertexPosition(vertex int) position { return position(vertex) }
func (p place) position() position       { return position(float64(p.segment) + p.t) }

// mark is a height on an edge. z is noHeight off the terrain.
type mark struct {
	at position
	z  float64
}

var noHeight = math.NaN()

// profile holds a mark for each vertex of an edge, and others between them, in
// order. The road is straight from each to the next.
type profile []mark

// A stored mark lies on one of segmentSteps steps of its segment, and its height
// is a multiple of 1/heightSteps of the unit.
const (
	segmentSteps = 1 << 16
	heightSteps  = 1000
	maxHeight    = 1e12
)

func (p profile) reverse() {
	slices.Reverse(p)
	for i, last := 0, p[0].at; i < len(p); i++ {
		p[i].at = last - p[i].at
	}
}

// height returns the height at a position between the first mark and the last.
func (p profile) height(at position) float64 {
	i := min(sort.Search(len(p), func(i int) bool { return p[i].at >= at }), len(p)-1)
	if i == 0 || p[i].at == at {
		return p[i].z
	}
	a, b := p[i-1], p[i]
	return a.z + float64((b.z-a.z)*float64((at-a.at)/(b.at-a.at)))
}

// appendProfiles appends a block of heights: for each edge, its marks as a string
// of bytes. A mark is two varints. The first is its steps from the mark before, or
// 0 at a vertex. The second is 0 without a height, and else 1 plus the zigzag
// difference from the last height of the edge.
func (m *model) appendProfiles(data []byte, start, end int) []byte {
	var marks []byte
	var p profile
	for i := start; i < end; i++ {
		if p = append(p[:0], m.marksOf(&m.edges[i])...); m.edges[i].reversed {
			p.reverse()
		}
		marks = marks[:0]
		var last int64
		for i, mark := range p {
			var steps, code uint64
			if mark.at != position(math.Floor(float64(mark.at))) {
				steps = uint64((mark.at - p[i-1].at) * segmentSteps)
			}
			if !math.IsNaN(mark.z) {
				z := int64(math.Round(mark.z * heightSteps))
				code, last = 1+uint64((z-last)<<1^(z-last)>>63), z
			}
			marks = binary.AppendUvarint(binary.AppendUvarint(marks, steps), code)
		}
		data = wire.AppendBytes(data, marks)
	}
	return data
}

// heightBlock holds the coded marks of each edge of a block: those of a row start
// at starts[row], with their length.
type heightBlock struct {
	data   []byte
	starts []uint32
}

func (n *Network) decodeHeights(_ blocking.BlockID, block []byte) (b heightBlock, size int, err error) {
	if len(block) > 0 {
		if b.data, err = n.coldFrames.decompress(block, maxColdBytes); err != nil {
			return b, 0, err
		}
	}
	for r := wire.NewReader(b.data); len(r.Rest()) > 0; {
		b.starts = append(b.starts, uint32(len(b.data)-len(r.Rest())))
		const leastBytes = 4
		if len(r.Bytes()) < leastBytes {
			return b, 0, errors.New("its heights are malformed")
		}
	}
	return b, len(b.data) + 4*len(b.starts), nil
}

// profile returns the heights of an edge of so many vertices. They are valid until
// the next call.
func (t *trip) profile(id edgeID, vertices int) (profile, error) {
	block, err := t.held.heights.get(&t.query, t.heights, id.block)
	if err != nil {
		return nil, err
	}
	if id.row >= len(block.starts) {
		return nil, t.damaged("a block of edges does not match its heights")
	}
	r := wire.NewReader(wire.NewReader(block.data[block.starts[id.row]:]).Bytes())
	marks, vertex, step, z := t.marks[:0], -1, 0, int64(0)
	for len(r.Rest()) > 0 && !r.Failed() && step < segmentSteps {
		if steps := r.Count(segmentSteps); steps == 0 {
			vertex, step = vertex+1, 0
		} else {
			step += steps
		}
		next := mark{position(vertex) + position(step)/segmentSteps, noHeight}
		if code := r.Uvarint(); code > 0 {
			z += int64((code-1)>>1) ^ -int64((code-1)&1)
			next.z = float64(z) / heightSteps
		}
		marks = append(marks, next)
	}
	if t.marks = marks; r.Failed() || step != 0 || vertex != vertices-1 || marks[0].at != 0 {
		return nil, t.damaged("an edge's heights do not match its vertices")
	}
	return marks, nil
}

// pointAt returns the point at a position on a line.
func (t *trip) pointAt(line []orb.Point, at position) orb.Point {
	whole, fraction := math.Modf(float64(at))
	a := line[int(whole)]
	if fraction == 0 {
		return a
	}
	l := lens{centre: a, turn: turnOf(&t.CRS)}
	return l.between(a, line[int(whole)+1], fraction)
}

// draped returns the points of an edge at which it has marks, from its first end,
// and their heights, which are NaN off the terrain.
func (t *trip) draped(e *edge) (orb.LineString, []float64, error) {
	line, err := t.vertices(e)
	if err != nil {
		return nil, nil, err
	}
	marks, err := t.profile(e.edgeID, len(line))
	if err != nil {
		return nil, nil, err
	}
	points, z := make(orb.LineString, len(marks)), make([]float64, len(marks))
	for i, mark := range marks {
		points[i], z[i] = t.pointAt(line, mark.at), mark.z
	}
	return points, z, nil
}

// heightAt returns the height of the road at a spot, or NaN.
func (t *trip) heightAt(s *spot) (float64, error) {
	marks, err := t.profile(s.edgeID, s.segments+1)
	if err != nil {
		return 0, err
	}
	return marks.height(s.position()), nil
}
