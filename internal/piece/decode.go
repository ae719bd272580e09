package piece

import (
	"errors"
	"sync"

	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/wire"
)

// Frame takes steps of the lattice to the units in which a piece is decoded:
// a coordinate is Origin plus the steps times Plan or Height.
type Frame struct {
	Origin       geom.Vertex
	Plan, Height int64
	// Keys is the greatest key. If it is 0, blocks hold none.
	Keys uint32
}

var (
	errMalformed = errors.New("it is malformed")
	errRange     = errors.New("a vertex is out of range")
)

// decoder is what decoding needs only while it runs.
type decoder struct {
	symbols  symbolReader
	sheet    sheet
	front    front
	axes     axes
	grid     grid
	geometry geometry
	layout   layout
}

var decoders = sync.Pool{New: func() any { return new(decoder) }}

// Decode decodes a block. Whatever the bytes, the result's indexes and
// coordinates are in range.
func Decode(block []byte, frame Frame) (Piece, error) {
	d := decoders.Get().(*decoder)
	defer decoders.Put(d)
	r := wire.NewReader(block)
	var p Piece
	p.Cell.Min = geom.Point{X: r.Varint(), Y: r.Varint()}
	p.Cell.Max = geom.Point{X: p.Cell.Min.X + r.Varint(), Y: p.Cell.Min.Y + r.Varint()}
	vertices, faces, f := r.Count(MaxSize), r.Count(MaxSize-1), form(r.Count(int(gridForm)))
	if vertices < 3 || vertices > 3*faces || len(block) > MaxBytes {
		return Piece{}, errMalformed
	}
	d.symbols.load(block)
	d.sheet.reset(faces)
	resize(&d.sheet.vertices, vertices)

	var ok bool
	if f == gridForm {
		ok = d.readGrid(r, originOf(p.Cell), faces)
	} else {
		ok = d.readSpiral(r, originOf(p.Cell), faces, f)
	}
	if !ok || !d.readVoids() || !d.symbols.done() || !d.sheet.close() || !p.readKeys(r, faces, frame.Keys, &d.layout.keyOf) ||
		!p.readLinks(r, resize(&d.layout.linkOf, len(d.sheet.borders)), &d.symbols) || r.Failed() {
		return Piece{}, errMalformed
	}
	if !d.layout.arrange(&p, &d.sheet, frame) {
		return Piece{}, errRange
	}
	return p, nil
}

func (d *decoder) readSpiral(r *wire.Reader, origin geom.Point, faces int, f form) bool {
	vertices := d.sheet.vertices
	vertices[0] = geom.Vertex{Point: geom.Point{X: r.Varint(), Y: r.Varint()}, Z: r.Varint()}
	if f == spiralForm {
		vertices[0].X, vertices[0].Y = vertices[0].X+origin.X, vertices[0].Y+origin.Y
	}
	m := readModel(r)
	d.front.reset(&d.sheet, len(vertices), faces)
	if !d.symbols.open(r) || !d.front.replay(&d.symbols, len(vertices), faces) ||
		f == rankedForm && !d.axes.decode(&d.symbols, origin, len(vertices)) {
		return false
	}
	d.geometry.decode(&d.symbols, m, vertices, d.front.anchors)
	return f == spiralForm || d.axes.place(vertices)
}

func (d *decoder) readGrid(r *wire.Reader, origin geom.Point, faces int) bool {
	g, z := &d.grid, r.Varint()
	g.rate = rate(r.Count(maxSixteenths))
	aspect := r.Count(255)
	for i := range g.weights {
		g.weights[i] = r.Varint()
	}
	g.order.use(uint8(aspect))
	return aspect > 0 && d.symbols.open(r) && g.decode(&d.symbols, &d.sheet, &d.axes, &d.geometry, geom.Vertex{Point: origin, Z: z}, faces)
}

func (d *decoder) readVoids() bool {
	d.layout.voids = d.layout.voids[:0]
	return readRuns(&d.symbols, voidRuns, len(d.sheet.faces), func(start, n int) bool {
		d.layout.voids = append(d.layout.voids, [2]int{start, start + n})
		return true
	})
}

// resize gives a scratch slice a length, and leaves its content to chance. It makes
// room to spare, since new memory is dear and the next block may be a little larger.
func resize[E any](s *[]E, n int) []E {
	if cap(*s) < n {
		*s = make([]E, n+n/2)
	}
	*s = (*s)[:n]
	return *s
}

func (f Frame) apply(v geom.Vertex) geom.Vertex {
	return geom.Vertex{Point: geom.Point{X: f.Origin.X + v.X*f.Plan, Y: f.Origin.Y + v.Y*f.Plan}, Z: f.Origin.Z + v.Z*f.Height}
}
