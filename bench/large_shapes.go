package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/tinquery/tinquery/source"
)

// generate writes a temporary file that need not fit in memory.
func (r *run) generate(name string, write func(w io.Writer)) error {
	return writeLines(r.temporary(name), func(w *bufio.Writer) error {
		write(w)
		return nil
	})
}

// kerbs writes a table of lines that wind across the county both ways, with a vertex each
// metre. Each tenth is straight instead, from side to side.
func (c county) kerbs(w io.Writer, spacing float64, heights bool) {
	_, _ = io.WriteString(w, map[bool]string{false: "line,x,y\n", true: "line,x,y,z\n"}[heights])
	for line := range 2 * int(c.side()/spacing) {
		step := 1.0
		if line%20 < 2 {
			step = math.Floor(c.side())
		}
		for along := 0.0; along <= c.side(); along += step {
			x, y := along, (float64(line/2)+0.5+0.3*math.Sin(along/17+float64(line)))*spacing
			if line%2 == 1 {
				x, y = y, x
			}
			if _, _ = fmt.Fprintf(w, "%d,%.2f,%.2f", line, x, y); heights {
				_, _ = fmt.Fprintf(w, ",%.2f", 100+9*math.Sin(x/70)*math.Cos(y/50))
			}
			_, _ = io.WriteString(w, "\n")
		}
	}
}

// plots writes a table of squares of 50 m, with seven uses.
func (c county) plots(w io.Writer) {
	_, _ = io.WriteString(w, "use,wkt\n")
	for x, random := 0.0, rand.New(rand.NewPCG(1, 1)); x < c.side(); x += 50 {
		for y := 0.0; y < c.side(); y += 50 {
			_, _ = fmt.Fprintf(w, "%d,\"POLYGON((%[2]v %[3]v,%[4]v %[3]v,%[4]v %[5]v,%[2]v %[5]v,%[2]v %[3]v))\"\n", random.IntN(7), x, y, x+50, y+50)
		}
	}
}

// writeMesh writes a LandXML surface on so many points in each row and column.
func writeMesh(w io.Writer, n int) {
	_, _ = io.WriteString(w, `<LandXML><Units><Metric linearUnit="meter"/></Units><Surfaces><Surface name="mesh"><Definition surfType="TIN"><Pnts>`)
	for i, random := 0, rand.New(rand.NewPCG(1, 1)); i < n*n; i++ {
		x, y := float64(i%n)+0.3*random.Float64(), float64(i/n)+0.3*random.Float64()
		_, _ = fmt.Fprintf(w, "<P id=\"%d\">%.2f %.2f %.2f</P>\n", i+1, y, x, 9*math.Sin(x/70)*math.Cos(y/50))
	}
	_, _ = io.WriteString(w, "</Pnts><Faces>")
	for i := 1; i <= n*n-n; i++ {
		if i%n != 0 {
			_, _ = fmt.Fprintf(w, "<F>%d %d %d</F><F>%[1]d %[3]d %[4]d</F>\n", i, i+1, i+n+1, i+n)
		}
	}
	_, _ = io.WriteString(w, "</Faces></Definition></Surface></Surfaces></LandXML>\n")
}

// sample returns about n points as a build keeps them: to the centimetre, and the lowest
// in each place.
func (c county) sample(n int) []source.Point {
	lowest := map[[2]float64]source.Point{}
	for p := range c.all() {
		p = source.Point{X: math.Round(100*p.X) / 100, Y: math.Round(100*p.Y) / 100, Z: math.Round(100*p.Z) / 100}
		if other, seen := lowest[[2]float64{p.X, p.Y}]; seen && p.Z < other.Z || !seen && len(lowest) < n {
			lowest[[2]float64{p.X, p.Y}] = p
		}
	}
	return slices.Collect(maps.Values(lowest))
}

// measureLargeShapes builds terrains with lines, keys, thinning and given triangles, in the
// budget that any terrain is to fit. As plain points alone, the county takes 24 bytes each.
func measureLargeShapes(r *run) error {
	const mebibytes = 96
	c, at := county{r.scaled(12_000_000)}, r.temporary
	err := errors.Join(writeLAS(at("county.las"), c.all()), r.generate("plots.csv", c.plots),
		r.generate("kerbs.csv", func(w io.Writer) { c.kerbs(w, 10, true) }), r.generate("paths.csv", func(w io.Writer) { c.kerbs(w, 47, false) }),
		r.generate("mesh.xml", func(w io.Writer) { writeMesh(w, int(c.side()*0.7)) }))
	if err != nil {
		return err
	}
	sample := c.sample(20_000)
	las, file := at("county.las"), at("shaped.tinq")
	for _, each := range []struct {
		what  string
		bound float64
		args  []string
	}{
		{"Plain points", 0, []string{las}},
		{"Breaklines each 10 m", 0, []string{las, "--breaklines", at("kerbs.csv")}},
		{"Those, draped lines, holes and keys", 0, []string{
			las, "--breaklines", at("kerbs.csv"), "--breaklines", at("paths.csv"), "--max-edge", "9", "--key-polygons", at("plots.csv"), "--key-field", "use",
		}},
		{"`--max-error 0.02`, within the noise", 0.02, []string{las, "--max-error", "0.02"}},
		{"`--max-error 0.25`", 0.25, []string{las, "--max-error", "0.25"}},
		{"Given triangles", 0, []string{at("mesh.xml")}},
	} {
		used, err := r.watched(append([]string{"build", "terrain", "--memory", fmt.Sprint(mebibytes, "MiB"), "-o", file}, each.args...)...)
		if err != nil {
			return err
		}
		if _, err := r.watched("check", file); err != nil {
			return err
		}
		info, err := r.terrainInfo(file)
		if err != nil {
			return err
		}
		share := float64(used.anonymous) / (mebibytes << 20)
		r.target(fmt.Sprintf("%s, in %d MiB: peak anonymous memory, in budgets", each.what, mebibytes), "at most 1.25",
			fmt.Sprintf("%.2f (%d vertices, %.1f s of CPU)", share, info.Points, used.cpu.Seconds()), share <= 1.25)
		if each.bound > 0 {
			worst, err := r.worstError(file, sample)
			if err != nil {
				return err
			}
			r.target("The worst of 20,000 of its points", fmt.Sprint("≤ ", each.bound), fmt.Sprintf("%.4f", worst), worst <= each.bound+1e-10)
		}
	}
	return nil
}
