package piece

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/wire"
)

// plain reads a sound block as docs/format.md says, and shares no code with the decoder.
// It is the twin of all the tuned routines, and holds the format in place.
type plain struct {
	sizes      [50][]int
	a, b       int
	words      []byte
	raw        plainBits
	form       int
	rate       float64
	vertices   []geom.Vertex
	slopes     map[int][2]float64
	triangles  [][3]int
	neighbours map[arrow]bool
	loose      []arrow
	// third has the remaining corner of each edge's triangle.
	third map[arrow]int
	voids []bool
	keys  []uint64
	links map[arrow]Link
}

type arrow struct{ from, to int }

func (e arrow) reverse() arrow { return arrow{e.to, e.from} }

type plainBits struct {
	data []byte
	at   int
}

func (b *plainBits) take(n int) (v int) {
	for i := range n {
		v |= int(b.data[b.at/8]>>(b.at%8)&1) << i
		b.at++
	}
	return v
}

func (b *plainBits) gamma() int {
	k := 0
	for b.take(1) == 0 {
		k++
	}
	return 1<<k + b.take(k) - 1
}

func signed(v int) int64 {
	if v%2 == 1 {
		return int64(-v/2 - 1)
	}
	return int64(v / 2)
}

func readPlainly(block []byte, keyed bool) *plain {
	r := wire.NewReader(block)
	p := &plain{slopes: map[int][2]float64{}, neighbours: map[arrow]bool{}, third: map[arrow]int{}, links: map[arrow]Link{}}
	origin := geom.Point{X: r.Varint() / 3, Y: r.Varint() / 3}
	_, _ = r.Varint(), r.Varint()
	p.vertices = make([]geom.Vertex, r.Uvarint())
	triangles := int(r.Uvarint())
	if p.form = int(r.Uvarint()); p.form == 2 {
		p.grid(r, origin, triangles)
	} else {
		p.spiral(r, origin, triangles)
	}
	p.voids = p.runs(0, triangles)
	if p.keys = make([]uint64, triangles); keyed {
		p.readKeys(r)
	}
	p.readLinks(r)
	return p
}

func (p *plain) open(r *wire.Reader) {
	tables := plainBits{data: r.Bytes()}
	for c := range p.sizes {
		weights, last, squares, used := make([]int, tables.gamma()), 0, 0, 0
		for i := range weights {
			last += int(signed(tables.gamma()))
			weights[i], squares, used = last, squares+last*last, used+min(last, 1)
		}
		left := 1024
		for _, w := range weights {
			size := min(w, 1) + w*w*(1024-used)/squares
			p.sizes[c], left = append(p.sizes[c], size), left-size
		}
		if used > 0 {
			p.sizes[c][slices.Index(weights, slices.Max(weights))] += left
		}
	}
	words := r.Bytes()
	p.a, p.b, p.words = int(binary.LittleEndian.Uint32(words)), int(binary.LittleEndian.Uint32(words[4:])), words[8:]
	p.raw.data = r.Bytes()
}

func (p *plain) token(c int) (token int) {
	slot := p.a % 1024
	for ; slot >= p.sizes[c][token]; token++ {
		slot -= p.sizes[c][token]
	}
	if p.a = p.sizes[c][token]*(p.a>>10) + slot; p.a < 65536 {
		p.a, p.words = p.a*65536+int(binary.LittleEndian.Uint16(p.words)), p.words[2:]
	}
	p.a, p.b = p.b, p.a
	return token
}

func (p *plain) value(token, shift int) int {
	if token < 8 {
		return token<<shift + p.raw.take(shift)
	}
	n := token/2 - 2 + shift
	return (2+token%2)<<n + p.raw.take(n)
}

func (p *plain) number(c int) int { return p.value(p.token(c), 0) }

// residuals reads one or two, and returns the new noise.
func (p *plain) residuals(first, noise int, into ...*int64) int {
	level := (noise + 8) / 16
	shift, tokens := min(max(level/2-4, 0), 48), 0
	for _, v := range into {
		token := p.token(first + min(level-2*shift, 9))
		*v, tokens = signed(p.value(token, shift)), tokens+token*(2/len(into))
	}
	return 3*noise/4 + 2*tokens + 8*shift
}

func (p *plain) runs(first, count int) (flags []bool) {
	for run := 0; len(flags) < count; run++ {
		flags = append(flags, slices.Repeat([]bool{run%2 == 1}, p.number(first+run%2)+min(run, 1))...)
	}
	return flags
}

func (p *plain) axis(origin int64) []int64 {
	lines := make([]int64, p.number(6)+1)
	lines[0] = origin + signed(p.number(6))
	step := p.number(6)
	for i := 1; i < len(lines); i++ {
		lines[i] = lines[i-1] + int64(p.number(4)*step) + signed(p.number(5))
	}
	return lines
}

func (p *plain) add(a, b, c int) {
	p.triangles = append(p.triangles, [3]int{a, b, c})
	p.third[arrow{a, b}], p.third[arrow{b, c}], p.third[arrow{c, a}] = c, a, b
}

func (p *plain) join(e arrow) { p.neighbours[e], p.neighbours[e.reverse()] = true, true }

func (p *plain) offer(e arrow) {
	if _, loose := p.neighbours[e.reverse()]; loose {
		p.join(e)
	} else {
		p.neighbours[e], p.loose = false, append(p.loose, e)
	}
}

// follow sets the height and the slope of vertex v.
func (p *plain) follow(v, ia, ib int, residual int64) {
	type vector = [2]float64
	dot := func(u, v vector) float64 { return float64(u[0]*v[0]) + float64(u[1]*v[1]) }
	correct := func(g vector, by float64, v vector) vector {
		k := p.rate / 16 / (dot(v, v) + 0.25)
		return vector{g[0] + float64(by*float64(v[0]*k)), g[1] + float64(by*float64(v[1]*k))}
	}
	a, b, c := p.vertices[ia], p.vertices[ib], &p.vertices[v]
	e, ez := vector{float64(b.X - a.X), float64(b.Y - a.Y)}, float64(b.Z-a.Z)
	d := vector{float64(2*c.X-a.X-b.X) / 2, float64(2*c.Y-a.Y-b.Y) / 2}
	g := vector{float64((p.slopes[ia][0] + p.slopes[ib][0]) / 2), float64((p.slopes[ia][1] + p.slopes[ib][1]) / 2)}
	g = correct(g, ez-dot(g, e), e)
	rise := dot(g, d) + float64(ez/2)
	if !(rise*rise < 0x1p96) {
		g, rise = vector{}, 0
	}
	c.Z, p.slopes[v] = a.Z+int64(math.RoundToEven(rise))+residual, correct(g, float64(residual), d)
}

func (p *plain) readKeys(r *wire.Reader) {
	keys := r.EliasFano()
	if keys.Len() == 1 {
		p.keys = slices.Repeat([]uint64{keys.Get(0)}, len(p.keys))
		return
	}
	starts, runs, run := r.EliasFano(), r.Packed(), 0
	for i := range p.keys {
		if run < starts.Len() && starts.Get(run) == uint64(i) {
			run++
		}
		p.keys[i] = keys.Get(int(runs.Get(run)))
	}
}

func (p *plain) readLinks(r *wire.Reader) {
	targets, last := make([]Link, r.Uvarint()), Hull
	for i := range targets {
		last += Link(r.Uvarint())
		targets[i] = last
	}
	runs, left := plainBits{data: r.Rest()}, 0
	for _, e := range p.loose {
		for _, taken := p.links[e]; !taken && !p.neighbours[e]; _, taken = p.links[e] {
			if left == 0 {
				left, last = runs.gamma()+1, targets[runs.take(int(math.Ceil(math.Log2(float64(len(targets))))))]
			}
			p.links[e], left = last, left-1
			for e.from, e.to = e.to, p.third[e]; p.neighbours[e]; {
				e.to = p.third[e.reverse()]
			}
		}
	}
}
