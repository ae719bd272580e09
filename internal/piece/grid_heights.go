package piece

import (
	"math"

	"github.com/tinquery/tinquery/internal/geom"
)

// stencil predicts the height of a cell from ten that come before it:
//
//	9 1 .  .  .      this row: the cell is to the right of 1
//	6 2 0  3  7      the row before
//	. 8 4  5  .
type stencil struct {
	// weights, in 256ths, multiply the heights of cells 1 to 9 above that of cell 0.
	weights [stencilSize]int64
	// rate is for the cells that lack one of the ten.
	rate rate
}

const (
	stencilSize       = 9
	firstNoise  noise = 4 << 4
)

// around returns the indexes of the vertices in cells 6 and 8 of the stencil of
// vertex v, if all ten cells have one. In a row, such vertices follow each other.
func (g *grid) around(at, v int) (near, far int, ok bool) {
	row, before := g.cells[at-g.stride-2:][:5], g.cells[at-2*g.stride-1:][:3]
	near, far = int(row[0])-1, int(before[0])-1
	return near, far, near|far >= 0 && int(row[4]) == near+5 && int(before[2]) == far+3 && int(g.cells[at-2]) == v-1
}

// nearby lists the cells that come before one, as columns and rows, the nearest first.
var nearby = [...][2]int8{
	{-1, 0}, {0, -1}, {-1, -1}, {1, -1}, {-2, 0}, {0, -2}, {-2, -1}, {2, -1}, {-1, -2}, {1, -2}, {-2, -2}, {2, -2},
	{-3, 0}, {0, -3}, {-3, -1}, {3, -1}, {-1, -3}, {1, -3}, {-3, -2}, {3, -2}, {-2, -3}, {2, -3},
	{-4, 0}, {0, -4}, {-4, -1}, {4, -1}, {-1, -4}, {1, -4}, {-3, -3}, {3, -3}, {-4, -2}, {4, -2}, {-2, -4}, {2, -4},
}

// nearest returns the first two vertices that are nearby a cell. If there is only one
// it serves as both, and if there is none, the vertex before v does.
func (g *grid) nearest(at, v int) (a, b int) {
	a = -1
	for _, step := range &nearby {
		if b = int(g.cells[at+int(step[0])+int(step[1])*g.stride]) - 1; b >= 0 && a >= 0 {
			return a, b
		} else if b >= 0 {
			a = b
		}
	}
	if a < 0 {
		a = v - 1
	}
	return a, a
}

// stretch returns how many vertices from v on have all ten cells, given that v has them.
func (g *grid) stretch(at int) int {
	row, before, far := g.cells[at:], g.cells[at-g.stride+2:], g.cells[at-2*g.stride+1:]
	n := 1
	for row[n] != 0 && before[n] != 0 && far[n] != 0 {
		n++
	}
	return n
}

// heights writes the heights after the first to w, or else reads them from r.
func (g *grid) heights(w *symbolWriter, r *symbolReader, vertices []geom.Vertex, geo *geometry) {
	geo.prepare(len(vertices), noises{height: firstNoise})
	noises, slopes := geo.noises, geo.slopes
	for v := 1; v < len(vertices); {
		vertex := &vertices[v]
		at := g.cell(vertex.Point)
		if near, far, ok := g.around(at, v); ok {
			n := g.stretch(at)
			row, before := vertices[v-2:v+n], vertices[near:][:n+4]
			if w != nil {
				g.writeStretch(w, row, before, vertices[far:], noises[v-2:], noises[near:], slopes[v:])
			} else {
				g.readStretch(r, row, before, vertices[far:], noises[v-2:], noises[near:], slopes[v:])
			}
			v += n
			continue
		}
		a, b := g.nearest(at, v)
		z, ground, perStep := g.rate.guess(&vertices[a], &vertices[b], slopes[a], slopes[b], vertex.Point)
		n := noises[a].mean(noises[b]).height
		var residual uint64
		if w != nil {
			residual = zigzag(vertex.Z - z)
			noises[v].height = w.residual(sparseHeights, n, residual)
		} else {
			residual, noises[v].height = r.residual(sparseHeights, n)
			vertex.Z = z + unzigzag(residual)
		}
		slopes[v] = ground.learn(perStep, unzigzag(residual))
		v++
	}
}

// In a stretch, row starts at cell 9 of the first stencil, before at cell 6 and far at
// cell 8. The noises here and above go with row and before.

func (s *stencil) writeStretch(w *symbolWriter, row, before, far []geom.Vertex, here, above []noises, slopes []slope) {
	for i := range len(row) - 2 {
		left, near := (*[3]geom.Vertex)(row[i:]), (*[5]geom.Vertex)(before[i:])
		z := s.predict(left, near, (*[3]geom.Vertex)(far[i:]))
		here[i+2].height = w.residual(heights, stencilNoise(here[i:], above[i:]), zigzag(left[2].Z-z))
		slopes[i] = stencilSlope(left, near)
	}
}

func (s *stencil) readStretch(r *symbolReader, row, before, far []geom.Vertex, here, above []noises, slopes []slope) {
	for i := range len(row) - 2 {
		residual, n := r.residual(heights, stencilNoise(here[i:], above[i:]))
		row[i+2].Z, here[i+2].height = unzigzag(residual), n
	}
	for i := range len(row) - 2 {
		left, near := (*[3]geom.Vertex)(row[i:]), (*[5]geom.Vertex)(before[i:])
		left[2].Z += s.predict(left, near, (*[3]geom.Vertex)(far[i:]))
		slopes[i] = stencilSlope(left, near)
	}
}

func (s *stencil) predict(left *[3]geom.Vertex, near *[5]geom.Vertex, far *[3]geom.Vertex) int64 {
	k, z := &s.weights, near[2].Z
	return z + (k[1]*(near[1].Z-z)+k[2]*(near[3].Z-z)+k[3]*(far[1].Z-z)+k[4]*(far[2].Z-z)+k[5]*(near[0].Z-z)+
		k[6]*(near[4].Z-z)+k[7]*(far[0].Z-z)+k[8]*(left[0].Z-z)+128+k[0]*(left[1].Z-z))>>8
}

// stencilNoise takes cell 9 and not cell 1, so that two residuals can be read at once.
func stencilNoise(here, above []noises) noise {
	return (3*(above[3].height+above[2].height) + 2*here[0].height) / 8
}

func stencilSlope(left *[3]geom.Vertex, near *[5]geom.Vertex) slope {
	return slope{float64(left[2].Z - left[1].Z), float64(left[2].Z - near[2].Z)}
}

// maxWeight keeps a prediction within 2⁵⁵.
const maxWeight = 3 << 8

// fit sets the weights by least squares, on a part of the cells. Rough cells count for
// less, since an error costs by its logarithm. Products are converted, so that all
// machines find the same weights.
func (g *grid) fit(vertices []geom.Vertex) {
	// Each row has the right-hand side at its end.
	var sums [stencilSize][stencilSize + 1]float64
	for v := 2; v < len(vertices); v += 7 {
		near, far, ok := g.around(g.cell(vertices[v].Point), v)
		if !ok {
			continue
		}
		var d [stencilSize + 1]float64
		for i, u := range [...]int{v - 1, near + 1, near + 3, far + 1, far + 2, near, near + 4, far, v - 2, v} {
			d[i] = float64(vertices[u].Z - vertices[near+2].Z)
		}
		weight := 1 / (2 + math.Abs(d[9]-d[0]+d[1]) + math.Abs(d[1]+d[2]) + math.Abs(d[0]-d[8]-d[1]+d[5]))
		for i := range sums {
			scaled := float64(d[i] * weight)
			for j := i; j <= stencilSize; j++ {
				sums[i][j] += float64(scaled * d[j])
			}
		}
	}
	// Gaussian elimination on the upper half. A slight pull towards the plane through
	// cells 0, 1 and 2 keeps the matrix positive definite.
	for i, plane := range [stencilSize]float64{1, -1} {
		pull := 0.5 + float64(sums[i][i]*0x1p-30)
		sums[i][i], sums[i][stencilSize] = sums[i][i]+pull, sums[i][stencilSize]+float64(pull*plane)
	}
	for i := range sums {
		for below := i + 1; below < stencilSize; below++ {
			factor := sums[i][below] / sums[i][i]
			for j := below; j <= stencilSize; j++ {
				sums[below][j] -= float64(factor * sums[i][j])
			}
		}
	}
	// Each weight makes up for the rounding of those after it.
	for i := stencilSize - 1; i >= 0; i-- {
		rest := float64(256 * sums[i][stencilSize])
		for j := i + 1; j < stencilSize; j++ {
			rest -= float64(sums[i][j] * float64(g.weights[j]))
		}
		g.weights[i] = round(min(max(rest/sums[i][i], -maxWeight), maxWeight))
	}
}
