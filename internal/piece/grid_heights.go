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
	// rate is that of the [model] for the cells that lack one of the ten.
	rate uint8
}

const stencilSize = 9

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

// heights writes the heights after the first to w, or else reads them from r.
func (g *grid) heights(w *symbolWriter, r *symbolReader, vertices []geom.Vertex, geo *geometry) {
	geo.prepare(len(vertices))
	noises, slopes, k := geo.noises, geo.slopes, &g.weights
	for v := 1; v < len(vertices); v++ {
		vertex := &vertices[v]
		at := g.cell(vertex.Point)
		var z int64
		var n noise
		var ground, perStep slope
		first := heights
		if near, far, ok := g.around(at, v); ok {
			row, before, left := (*[5]geom.Vertex)(vertices[near:]), (*[3]geom.Vertex)(vertices[far:]), (*[2]geom.Vertex)(vertices[v-2:])
			z = row[2].Z
			z += (k[1]*(row[1].Z-z) + k[2]*(row[3].Z-z) + k[3]*(before[1].Z-z) + k[4]*(before[2].Z-z) + k[5]*(row[0].Z-z) +
				k[6]*(row[4].Z-z) + k[7]*(before[0].Z-z) + k[8]*(left[0].Z-z) + 128 + k[0]*(left[1].Z-z)) >> 8
			n = (2*noises[near+2].height + 3*(noises[near+3].height+noises[v-1].height)) / 8
			ground, perStep = slope{float64(z - left[1].Z), float64(z - row[2].Z)}, slope{1, 1}
		} else {
			a, b := g.nearest(at, v)
			z, ground, perStep = model{rate: g.rate}.guess(&vertices[a], &vertices[b], slopes[a], slopes[b], vertex.Point)
			n, first = (noises[a].height+noises[b].height)/2, sparseHeights
		}
		class, shift := n.class()
		var residual uint64
		if w != nil {
			residual = zigzag(vertex.Z - z)
			w.number(first+class, shift, residual)
		} else {
			residual = r.number(first+class, shift)
			vertex.Z = z + unzigzag(residual)
		}
		noises[v].height, slopes[v] = n.after(residual), ground.learn(perStep, unzigzag(residual))
	}
}

// maxWeight keeps a prediction within 2⁵⁵.
const maxWeight = 3 << 8

// fit sets the weights by least squares, on a part of the cells. Rough cells count for
// less, since an error costs by its logarithm. Products are converted, so that all
// machines find the same weights.
func (g *grid) fit(vertices []geom.Vertex) {
	// Each row has the right-hand side at its end.
	var sums [stencilSize][stencilSize + 1]float64
	for v := 2; v < len(vertices); v += 3 {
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
