package pathquery

import (
	"math"
	"sync"

	"github.com/tinquery/tinquery/internal/geom"
	"github.com/tinquery/tinquery/internal/piece"
	"github.com/tinquery/tinquery/tin"
)

// profileBuffer is the memory of a profile, which is too much to clear for each.
type profileBuffer struct {
	batch  [piece.StrideLength + 2]Station
	stride tin.Stride
	posts  [piece.StrideLength + 2]post
}

var profileBuffers = sync.Pool{New: func() any { return new(profileBuffer) }}

func (b *profileBuffer) release() {
	b.stride.Piece = nil
	profileBuffers.Put(b)
}

// post is a vertex, and how far it is to the left of the segment.
type post struct{ x, y, z, left float64 }

// ruler measures how far points are to the left of a segment, times its length.
// Reversing the segment negates each measure exactly.
type ruler struct {
	x, y, dx, dy float64
	// fits says that float64 holds the segment's ends and the terrain's vertices, and
	// the differences between them, exactly.
	fits bool
}

func newRuler(a, b tin.Point, reach int64) ruler {
	const limit = 1 << 52
	from := a
	if b.Less(a) {
		from = b
	}
	return ruler{
		float64(from.X), float64(from.Y), float64(b.X - a.X), float64(b.Y - a.Y),
		max(a.X, -a.X, a.Y, -a.Y, b.X, -b.X, b.Y, -b.Y, reach) < limit,
	}
}

// left takes back the rounding of one product by a fused operation, so that it is
// right to the last few bits however nearly the two cancel.
func (r *ruler) left(x, y float64) float64 {
	x, y = x-r.x, y-r.y
	product := float64(r.dy * x)
	return math.FMA(r.dx, y, -product) + math.FMA(-r.dy, x, product)
}

func (w *profiler) post(v tin.Vertex) post {
	x, y := float64(v.X), float64(v.Y)
	if !w.ruler.fits {
		return post{x, y, float64(v.Z), geom.Cross(w.a, w.b, v.Point)}
	}
	return post{x, y, float64(v.Z), w.ruler.left(x, y)}
}

// crossing yields where the segment crosses an edge.
func (w *profiler) crossing(right, left tin.Vertex, first bool) bool {
	stations := w.claim(1)
	w.posts[0], w.posts[1] = w.post(right), w.post(left)
	w.crossPosts(stations)
	stations[0].First = first
	w.keepLevel(stations)
	return !w.stopped
}

// crossings yields where the segment crosses the edges of the stride.
func (w *profiler) crossings() bool {
	s := &w.stride
	stations := w.claim(s.Steps)
	if !w.crossStrideInVectors(stations) {
		w.crossStride(stations)
	}
	w.keepLevel(stations)
	for i := 0; w.keyed && i < len(stations); i++ {
		stations[i].Key = tin.Key(s.Piece.Key(s.Faces[i]))
	}
	return !w.stopped
}

func (w *profiler) crossStride(stations []Station) {
	p, r, posts := w.stride.Piece, w.ruler, w.posts[:len(stations)+1]
	baseX, baseY, baseZ, plan, height := p.Base.X, p.Base.Y, p.Base.Z, p.Plan, p.Height
	for i, v := range w.stride.Vertices[:len(posts)] {
		post := &posts[i]
		post.x, post.y, post.z = float64(baseX+int64(v.X)*plan), float64(baseY+int64(v.Y)*plan), float64(baseZ+int64(v.Z)*height)
		post.left = r.left(post.x, post.y)
	}
	w.crossPosts(stations)
}

// crossPosts fills in a station for each edge. The first joins the first two posts, and
// each later post replaces the end on its side. It measures from an edge's middle,
// which gives the same bits in both directions.
func (w *profiler) crossPosts(stations []Station) {
	const mask = uint(len(w.posts) - 1)
	posts, plan, height := &w.posts, 2*w.planScale, 2*w.heightScale
	segment, key := w.segment, w.key
	right, left := uint(0), uint(1)
	for i := range stations {
		s, r, l := &stations[i], &posts[right&mask], &posts[left&mask]
		share := (r.left + l.left) / (r.left - l.left)
		s.At[0] = (r.x + l.x + float64(share*(l.x-r.x))) / plan
		s.At[1] = (r.y + l.y + float64(share*(l.y-r.y))) / plan
		s.Z = (r.z + l.z + float64(share*(l.z-r.z))) / height
		s.Segment, s.Crossing, s.First, s.Key = segment, true, false, key
		apex := uint(i + 2)
		isRight := uint(int64(math.Float64bits(posts[apex&mask].left)) >> 63)
		right, left = right^(right^apex)&isRight, apex^(left^apex)&isRight
	}
}

// keepLevel holds a segment along an axis on it exactly.
func (w *profiler) keepLevel(stations []Station) {
	for axis, level := range [2]bool{w.a.X == w.b.X, w.a.Y == w.b.Y} {
		for i := 0; level && i < len(stations); i++ {
			stations[i].At[axis] = w.end[axis]
		}
	}
}
