package main

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/paulmach/orb"
)

const (
	extent  = 2000.0
	spacing = 10.0
	side    = 201 // cells across the extent

	villageX   = 1180.0
	lakeRadius = 150.0
)

var lake = orb.Point{560, 1480}

// land is a grid of heights.
type land struct {
	height   []float64
	receiver []int     // the neighbour that each cell drains to
	drained  []float64 // cells upstream of each, itself included
}

// The river runs from west to east, and the valley floor swings less than it.
func valleyY(x float64) float64 { return 800 + 0.08*x + 120*math.Sin(x/330+1.2) }
func riverY(x float64) float64  { return valleyY(x) - 20 + 24*math.Sin(x/62) + 9*math.Sin(x/37+2) }
func riverZ(x float64) float64  { return 452 - 0.03*x + 5e-6*x*x }

// floorWidths says how far a point lies from the valley's axis, in half-widths
// of its floor, which widens at the village.
func floorWidths(p orb.Point) float64 {
	north := p[1] - valleyY(p[0])
	if north < 0 {
		return -north / 80
	}
	return north / (65 + 190*fade(math.Abs(p[0]-villageX)/520))
}

// fade falls smoothly from 1 at 0 to 0 at 1.
func fade(t float64) float64 {
	t = min(max(t, 0), 1)
	return 1 - t*t*(3-2*t)
}

func centre(cell int) orb.Point {
	return orb.Point{float64(cell%side) * spacing, float64(cell/side) * spacing}
}

func distance(a, b orb.Point) float64 { return math.Hypot(a[0]-b[0], a[1]-b[1]) }

// newLand raises hills on both sides of a valley floor while streams cut into
// them and their slopes creep.
func newLand(random *rand.Rand) *land {
	l := &land{height: make([]float64, side*side), receiver: make([]int, side*side), drained: make([]float64, side*side)}
	uplift := make([]float64, side*side)
	broad, fine := newNoise(random, 520), newNoise(random, 110)
	for cell := range l.height {
		p := centre(cell)
		away := math.Abs(p[1] - riverY(p[0]))
		l.height[cell] = riverZ(p[0]) + 2.5*(1-fade(away/28)) + 0.035*away
		if beyond := floorWidths(p) - 1 - 0.25*fine.at(p); beyond > 0 {
			uplift[cell] = (1 - fade(beyond/1.2)) * (0.65 + away/4000 + 0.25*broad.at(p))
			l.height[cell] += uplift[cell] * (0.16*away + 12*fine.at(p) + 2*random.Float64())
		}
	}
	for range 380 {
		l.erode(uplift, random)
	}
	l.bend(newNoise(random, 190), newNoise(random, 190))
	l.scoopLake()
	l.drain(random)
	return l
}

// bend warps the hills, whose streams have followed the grid's eight directions.
func (l *land) bend(east, north noise) {
	bent := make([]float64, len(l.height))
	for cell := range bent {
		p := centre(cell)
		reach := 48 * (1 - fade((floorWidths(p)-1)/2.5)) * (1 - fade(min(p[0], p[1], extent-p[0], extent-p[1])/150))
		bent[cell] = l.at(orb.Point{p[0] + reach*east.at(p), p[1] + reach*north.at(p)})
	}
	l.height = bent
}

// erode is one implicit step of the stream-power law, then one of diffusion.
func (l *land) erode(uplift []float64, random *rand.Rand) {
	const rise, incision, creep = 0.68, 0.05, 0.10
	order := l.drain(random)
	for _, cell := range order {
		if uplift[cell] == 0 {
			continue
		}
		l.height[cell] += rise * uplift[cell]
		if to := l.receiver[cell]; to != cell {
			cut := incision * math.Sqrt(l.drained[cell]) * spacing / distance(centre(cell), centre(to))
			l.height[cell] = (l.height[cell] + cut*l.height[to]) / (1 + cut)
		}
	}
	before := slices.Clone(l.height)
	for cell := range l.height {
		if uplift[cell] > 0 {
			for _, step := range [][2]int{{1, 0}, {-1, 0}, {0, 1}, {0, -1}} {
				if next, ok := neighbour(cell, step); ok {
					l.height[cell] += creep * (before[next] - before[cell])
				}
			}
		}
	}
}

// drain sends each cell's water down its steepest slope, and returns the cells
// from the lowest up. Chance in the slopes keeps streams off the grid's axes.
func (l *land) drain(random *rand.Rand) []int {
	order := make([]int, len(l.height))
	for cell := range order {
		order[cell], l.receiver[cell], l.drained[cell] = cell, cell, 1
		steepest := 0.0
		for _, step := range [][2]int{{1, 0}, {1, 1}, {0, 1}, {-1, 1}, {-1, 0}, {-1, -1}, {0, -1}, {1, -1}} {
			if next, ok := neighbour(cell, step); ok {
				slope := (l.height[cell] - l.height[next]) / distance(centre(cell), centre(next)) * (1 + 1.2*random.Float64())
				if slope > steepest {
					steepest, l.receiver[cell] = slope, next
				}
			}
		}
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(l.height[a], l.height[b]), a-b) })
	for _, cell := range slices.Backward(order) {
		if to := l.receiver[cell]; to != cell {
			l.drained[to] += l.drained[cell]
		}
	}
	return order
}

func neighbour(cell int, step [2]int) (int, bool) {
	x, y := cell%side+step[0], cell/side+step[1]
	return y*side + x, x >= 0 && x < side && y >= 0 && y < side
}

// scoopLake blends a bowl with a closed rim into the hills.
func (l *land) scoopLake() {
	const depth, samples = 16, 32
	rim := 0.0
	for i := range samples {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / samples)
		rim += l.at(orb.Point{lake[0] + lakeRadius*cos, lake[1] + lakeRadius*sin}) / samples
	}
	for cell := range l.height {
		p := centre(cell)
		angle := math.Atan2(p[1]-lake[1], p[0]-lake[0])
		r := distance(p, lake) / lakeRadius * (1 + 0.16*math.Sin(2*angle+1) + 0.08*math.Sin(3*angle))
		bowl := rim - 14 - depth*fade(r/0.85)
		l.height[cell] += fade((r-0.6)/1.1) * (bowl - l.height[cell])
	}
}

func (l *land) at(p orb.Point) float64 {
	return interpolate(l.height, side, p[0]/spacing, p[1]/spacing, func(t float64) float64 { return t })
}

func interpolate(grid []float64, width int, x, y float64, ease func(float64) float64) float64 {
	column, row := min(int(x), width-2), min(int(y), width-2)
	u, v, cell := ease(x-float64(column)), ease(y-float64(row)), row*width+column
	return (1-v)*((1-u)*grid[cell]+u*grid[cell+1]) + v*((1-u)*grid[cell+width]+u*grid[cell+width+1])
}

// noise varies smoothly between -1 and 1.
type noise struct {
	wavelength float64
	width      int
	values     []float64
}

func newNoise(random *rand.Rand, wavelength float64) noise {
	n := noise{wavelength: wavelength, width: int(extent/wavelength) + 2}
	for range n.width * n.width {
		n.values = append(n.values, 2*random.Float64()-1)
	}
	return n
}

func (n noise) at(p orb.Point) float64 {
	return interpolate(n.values, n.width, p[0]/n.wavelength, p[1]/n.wavelength, func(t float64) float64 { return 1 - fade(t) })
}
