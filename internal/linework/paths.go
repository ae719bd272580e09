package linework

import (
	"cmp"
	"iter"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/spill"
)

// Place counts through the points of all lines. A vertex is known by the first place
// that has it.
type Place int32

// MaxPlaces is the number of points that [Paths] can hold.
const MaxPlaces = math.MaxInt32

// Paths is the geometry of lines. None has the same point twice in a row.
type Paths struct {
	// Points has the position at each place, and IDs its id, if the lines have ids.
	Points []orb.Point
	IDs    []int64
	Bound  orb.Bound
	// starts has the first place of each line, and then the number of places.
	starts []Place

	// The fields below are set by Join.

	// Vertex has the vertex at each place.
	Vertex []Place
	// next leads from a place to the following one with its vertex, or is 0.
	next []Place
	// sorted lists the vertices by id, or else by position.
	sorted []Place
	begins spill.Bits
}

// PathWriter makes [Paths].
type PathWriter struct {
	points *spill.List[orb.Point]
	ids    *spill.List[int64]
	starts *spill.List[Place]
	bound  orb.Bound
}

// NewPathWriter returns a writer with no paths.
func NewPathWriter(p *spill.Pool) *PathWriter {
	return &PathWriter{points: spill.NewList[orb.Point](p), ids: spill.NewList[int64](p), starts: spill.NewList[Place](p)}
}

// Add adds a path, with an id for each point or for none.
func (w *PathWriter) Add(points []orb.Point, ids []int64) {
	if w.Len() == 0 {
		w.bound = points[0].Bound()
	}
	w.starts.Add(Place(w.Len()))
	for i, p := range points {
		if i > 0 && p == points[i-1] && (len(ids) == 0 || ids[i] == ids[i-1]) {
			continue
		}
		w.bound = w.bound.Extend(p)
		if w.points.Add(p); len(ids) > 0 {
			w.ids.Add(ids[i])
		}
	}
}

// Len returns the number of places so far.
func (w *PathWriter) Len() int { return w.points.Len() }

// Seal returns the paths.
func (w *PathWriter) Seal() Paths {
	w.starts.Add(Place(w.Len()))
	return Paths{Points: w.points.Seal(), IDs: w.ids.Seal(), Bound: w.bound, starts: w.starts.Seal()}
}

// Span returns the places of a line: from start up to end.
func (s *Paths) Span(line int) (start, end Place) { return s.starts[line], s.starts[line+1] }

// Join finds the places that share an id, or without ids a position, by two external
// sorts. progress is told how far it has come.
func (s *Paths) Join(p *spill.Pool, progress func(done, total int64)) {
	// A link ties a place to the first and to the next one with the same vertex.
	type link struct{ place, first, next Place }
	links := spill.NewSorter(p, func(l *link) extmem.Key { return extmem.Key{Lo: uint64(l.place)} })
	sorted, total := spill.NewList[Place](p), int64(len(s.Points))
	var done int64
	step := func() {
		if done++; done%(1<<16) == 0 {
			p.Check()
			progress(done, 3*total)
		}
	}
	var first, last Place
	endVertex := func() {
		if last != first {
			links.Add(link{last, first, 0})
		}
	}
	for place, isNew := range s.byVertex(p, step) {
		if step(); isNew {
			endVertex()
			sorted.Add(place)
			first = place
		} else {
			links.Add(link{last, first, place})
		}
		last = place
	}
	endVertex()

	vertex, next := spill.NewList[Place](p), spill.NewList[Place](p)
	shared := links.Sorted()
	for place := range Place(total) {
		l := link{first: place}
		if ahead := shared.Peek(); ahead != nil && ahead.place == place {
			l, _ = shared.Next()
		}
		vertex.Add(l.first)
		next.Add(l.next)
		step()
	}
	links.Close()
	s.Vertex, s.next, s.sorted = vertex.Seal(), next.Seal(), sorted.Seal()
	s.begins = spill.NewBits(p, len(s.Points))
	for _, start := range s.starts {
		s.begins.Add(int(start))
	}
	s.begins.Index(p)
}

// byVertex yields the places in the order of their vertices, and whether each is the
// first of its vertex.
func (s *Paths) byVertex(p *spill.Pool, step func()) iter.Seq2[Place, bool] {
	if s.IDs != nil {
		return grouped(p, s.IDs, step, spill.ID)
	}
	return grouped(p, s.Points, step, PointKey)
}

// PointKey orders points by x, and then by y.
func PointKey(at orb.Point) extmem.Key {
	return extmem.Key{Hi: spill.Float(at[0]), Lo: spill.Float(at[1])}
}

func grouped[T comparable](p *spill.Pool, values []T, step func(), key func(T) extmem.Key) iter.Seq2[Place, bool] {
	type entry struct {
		value T
		place Place
	}
	return func(yield func(Place, bool) bool) {
		sorter := spill.NewSorter(p, func(e *entry) extmem.Key { return key(e.value) })
		for place, value := range values {
			sorter.Add(entry{value, Place(place)})
			step()
		}
		last := entry{place: -1}
		for e := range sorter.All() {
			if !yield(e.place, last.place < 0 || e.value != last.value) {
				return
			}
			last = e
		}
	}
}

// Line returns the line of a place.
func (s *Paths) Line(place Place) int { return s.begins.Rank(int(place)+1) - 1 }

// Begins reports whether a place is the first of its line.
func (s *Paths) Begins(place Place) bool { return s.begins.Has(int(place)) }

// Ends reports whether a place is the last of its line.
func (s *Paths) Ends(place Place) bool { return s.begins.Has(int(place) + 1) }

// Next returns the following place with the same vertex, or 0.
func (s *Paths) Next(place Place) Place { return s.next[place] }

// WithID returns the vertex that has an id.
func (s *Paths) WithID(id int64) (Place, bool) {
	if s.IDs == nil {
		return 0, false
	}
	return s.find(func(v Place, _ struct{}) int { return cmp.Compare(s.IDs[v], id) })
}

// At returns the vertex at a position, where lines have no ids.
func (s *Paths) At(p orb.Point) (Place, bool) {
	if s.IDs != nil {
		return 0, false
	}
	return s.find(func(v Place, _ struct{}) int { return slices.Compare(s.Points[v][:], p[:]) })
}

func (s *Paths) find(compare func(Place, struct{}) int) (Place, bool) {
	if i, found := slices.BinarySearchFunc(s.sorted, struct{}{}, compare); found {
		return s.sorted[i], true
	}
	return 0, false
}

// LeastID returns the least of the ids, or 0 if there are none.
func (s *Paths) LeastID() int64 {
	if s.IDs == nil {
		return 0
	}
	return s.IDs[s.sorted[0]]
}

// Unjoin gives up what Join has made.
func (s *Paths) Unjoin(p *spill.Pool) {
	spill.Free(p, &s.Vertex)
	spill.Free(p, &s.next)
	spill.Free(p, &s.sorted)
	s.begins.Free(p)
}

// Free gives up all files of the paths.
func (s *Paths) Free(p *spill.Pool) {
	s.Unjoin(p)
	spill.Free(p, &s.Points)
	spill.Free(p, &s.IDs)
	spill.Free(p, &s.starts)
}
