package piece

import "github.com/tinquery/tinquery/internal/geom"

// edge is side i of face f, as 4f + i.
type edge int32

func (e edge) face() uint16    { return uint16(e >> 2) }
func (e edge) following() edge { return e&^3 | 0b00_10_01>>(e&3*2)&3 }
func (e edge) preceding() edge { return e&^3 | 0b01_00_10>>(e&3*2)&3 }

// noFace is beyond an edge that has no neighbour yet.
const noFace = MaxSize

// face is a triangle of a sheet. The last entry of each array is spare, so that an
// index needs no check.
type face struct{ corners, across [4]uint16 }

// sheet is a block's mesh in the order in which it is stored. The encoder builds it
// in step with the decoder.
type sheet struct {
	vertices []geom.Vertex
	faces    []face
	// loose lists the edges that were offered a neighbour and found none. byEnds
	// holds one more than each, and -1 for one that has been joined since.
	loose  []edge
	byEnds table
	// borders lists the edges that have no neighbour in the end.
	borders []edge
}

// reset makes room for so many faces.
func (s *sheet) reset(faces int) {
	s.vertices, s.faces, s.loose, s.borders = s.vertices[:0], resize(&s.faces, faces)[:0], s.loose[:0], s.borders[:0]
	s.byEnds.reset()
}

func (s *sheet) from(e edge) uint16    { return s.faces[e>>2].corners[e&3] }
func (s *sheet) to(e edge) uint16      { return s.from(e.following()) }
func (s *sheet) across(e edge) *uint16 { return &s.faces[e>>2].across[e&3] }
func (s *sheet) join(e, twin edge)     { *s.across(e), *s.across(twin) = twin.face(), e.face() }

// add adds a face with no neighbours, for which there is room, and returns its first side.
func (s *sheet) add(a, b, c uint16) edge {
	n := len(s.faces)
	s.faces = s.faces[:n+1]
	f := &s.faces[n]
	f.corners[0], f.corners[1], f.corners[2] = a, b, c
	f.across = [4]uint16{noFace, noFace, noFace}
	return edge(4 * n)
}

// offer joins an edge to its reverse if that is loose, or else leaves it loose.
func (s *sheet) offer(e edge) {
	from, to := s.from(e), s.to(e)
	waiting := s.byEnds.at(int64(min(from, to))<<16 | int64(max(from, to)))
	if twin := edge(*waiting - 1); twin >= 0 && s.from(twin) == to && *s.across(twin) == noFace {
		s.join(e, twin)
		*waiting = -1
		return
	}
	*waiting, s.loose = int32(e+1), append(s.loose, e)
}

// close lists the border, a loop at a time, so that edges that lead to one block are
// together. Across border edge i it puts the number of faces plus i. It reports
// whether those numbers fit.
//
// No face has a corner twice, and neighbours share their edge, so a turn about a
// vertex that starts at the border ends there.
func (s *sheet) close() bool {
	faces := len(s.faces)
	for _, e := range s.loose {
		for *s.across(e) == noFace {
			if faces+len(s.borders) >= MaxSize {
				return false
			}
			*s.across(e), s.borders = uint16(faces+len(s.borders)), append(s.borders, e)
			pivot := s.to(e)
			for e = e.following(); int(*s.across(e)) < faces; {
				for e = edge(*s.across(e)) << 2; s.from(e) != pivot; {
					e++
				}
			}
		}
	}
	return true
}
