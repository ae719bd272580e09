package partition

import "github.com/tinquery/tinquery/internal/extgraph/cluster"

// split deals the vertices of p to two new pieces and to the separator, as the
// table says, and frees p.
func (d *divider) split(p *piece) (halves [2]*piece) {
	t := &d.table
	d.joinSpans()
	t.index()
	// From here on, at is the name that a span's first vertex gets.
	names := [3]uint32{between: outside | uint32(d.result.Separator)}
	for i := range t.count() {
		s := &t.spans[i]
		s.at = int32(names[s.side])
		names[s.side] += t.size(i)
	}
	if p.vertices.stream != nil {
		halves = [2]*piece{newPiece(d.space), newPiece(d.space)}
	} else {
		// The left half overwrites what has been read.
		d.spareVertices, d.spareLinks = resized(d.spareVertices, int(names[right])), resized(d.spareLinks, d.rightLinks())
		halves[left] = &piece{vertices: list[vertex]{slice: p.vertices.slice[:0]}, links: list[uint32]{slice: p.links.slice[:0]}}
		halves[right] = &piece{vertices: list[vertex]{slice: d.spareVertices[:0]}, links: list[uint32]{slice: d.spareLinks[:0]}}
	}
	// A vertex is as far from the last of its half as the highest mark between them.
	var marks [3]cluster.Mark
	for i, s := range t.spans[:t.count()] {
		link, size := s.link, t.size(i)
		for v := range d.vertices(s.start, s.start+size) {
			marks[left], marks[right] = max(marks[left], v.mark), max(marks[right], v.mark)
			if s.side == between {
				d.result.Labels.Append(Label{v.node, Separator})
				d.result.Separator++
				continue
			}
			half := halves[s.side]
			v.mark, marks[s.side], v.outward = marks[s.side], 0, 0
			for to := range d.links(link, link+int64(v.links)) {
				if to-s.start < size {
					to += uint32(s.at) - s.start
				} else if to < outside {
					other := &t.spans[t.find(to)]
					to += uint32(other.at) - other.start
				}
				v.outward += to / outside
				half.links.add(to)
			}
			link += int64(v.links)
			half.add(v)
		}
	}
	if r := halves[right]; p.vertices.stream == nil {
		r.vertices.slice = append(p.vertices.slice[halves[left].size():][:0], r.vertices.slice...)
		r.links.slice = append(p.links.slice[halves[left].links.len():][:0], r.links.slice...)
	}
	p.free()
	for _, half := range halves {
		half.vertices.flush()
		half.links.flush()
	}
	return halves
}

// joinSpans joins the spans that follow each other on one side.
func (d *divider) joinSpans() {
	t := &d.table
	spans, end := t.spans[:1], t.spans[t.count()]
	for _, s := range t.spans[1:t.count()] {
		if s.side != spans[len(spans)-1].side {
			spans = append(spans, s)
		}
	}
	t.spans = append(spans, end)
}

func (d *divider) rightLinks() (n int) {
	for i, s := range d.table.spans[:d.table.count()] {
		if s.side == right {
			n += int(d.table.spans[i+1].link - s.link)
		}
	}
	return n
}
