package main

import (
	"encoding/csv"
	"errors"
	"fmt"
	"iter"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/source"
)

// county is a square of ground with four points to a square metre, on average. A third
// of them lie in clusters. It has ponds, a lake and a bay.
type county struct{ points int }

func (c county) side() float64 { return math.Sqrt(float64(c.points) / 4) }

func (c county) wet(x, y float64) bool {
	side := c.side()
	return math.Sin(x/41)*math.Sin(y/57) > 0.9 ||
		math.Hypot(x-0.4*side, y-0.55*side) < 0.17*side || math.Hypot(x-side, y-0.2*side) < 0.15*side
}

// all yields the points in no order at all, which is the worst for tiling them.
func (c county) all() iter.Seq[source.Point] {
	return func(yield func(source.Point) bool) {
		const spacing = 200
		random, side := rand.New(rand.NewPCG(8, 9)), c.side()
		for n := 0; n < c.points; {
			x, y := side*random.Float64(), side*random.Float64()
			if random.IntN(3) == 0 {
				column, row := math.Floor(x/spacing), math.Floor(y/spacing)
				spread := 14 + 10*math.Sin(7*column+3*row)
				x, y = (column+0.5)*spacing+spread*random.NormFloat64(), (row+0.5)*spacing+spread*random.NormFloat64()
			}
			if min(x, y) < 0 || max(x, y) > side || c.wet(x, y) {
				continue
			}
			if n++; !yield(source.Point{X: x, Y: y, Z: 100 + 9*math.Sin(x/70)*math.Cos(y/50) + 0.06*random.Float64()}) {
				return
			}
		}
	}
}

func (r *run) terrainInfo(path string) (engine.TerrainInfo, error) {
	db, err := engine.Open(path)
	if err != nil {
		return engine.TerrainInfo{}, err
	}
	defer func() { _ = db.Close() }()
	terrain, err := db.Terrain()
	if err != nil {
		return engine.TerrainInfo{}, err
	}
	return terrain.Info(), nil
}

// buildCounty returns the microseconds a point that the command takes in each budget,
// and leaves the files.
func (r *run) buildCounty(c county, mebibytes ...int64) (times []float64, err error) {
	input := r.temporary("county.las")
	defer func() { _ = os.Remove(input) }()
	if err := writeLAS(input, c.all()); err != nil {
		return nil, err
	}
	for _, size := range mebibytes {
		used, err := r.watched("build", "terrain", input, "--memory", fmt.Sprint(size, "MiB"), "-o", r.countyFile(c, size))
		if err != nil {
			return nil, err
		}
		what, share := fmt.Sprintf("%.4g million points in %d MiB", float64(c.points)/1e6, size), float64(used.anonymous)/float64(size<<20)
		r.target(what+": peak anonymous memory, in budgets", "at most 1.25", fmt.Sprintf("%.2f", share), share <= 1.25)
		times = append(times, used.wall.Seconds()*1e6/float64(c.points))
		r.figure(what+": from LAS to the synced file", fmt.Sprintf("%.1f s, %.2f µs a point", used.wall.Seconds(), times[len(times)-1]))
	}
	return times, nil
}

func (r *run) countyFile(c county, mebibytes int64) string {
	return r.temporary(fmt.Sprintf("county-%d-%d.tinq", c.points, mebibytes))
}

func measureLarge(r *run) error {
	const ample, least = 512, 96
	small, large := county{r.scaled(10_000_000)}, county{r.scaled(100_000_000)}
	few, err := r.buildCounty(small, ample)
	if err != nil {
		return err
	}
	many, err := r.buildCounty(large, ample, least)
	if err != nil {
		return err
	}
	r.target("Time a point in 512 MiB, at ten times the points", "at most 1.5 times", fmt.Sprintf("%.2f times", many[0]/few[0]), many[0] <= 1.5*few[0])
	one, oneErr := os.ReadFile(r.countyFile(large, ample))
	other, otherErr := os.ReadFile(r.countyFile(large, least))
	if err := errors.Join(oneErr, otherErr); err != nil {
		return err
	}
	same := slices.Equal(one, other)
	r.target("Both budgets give the same file", "true", fmt.Sprint(same), same)

	checked, err := r.watched("check", r.countyFile(large, ample))
	if err != nil {
		return err
	}
	r.target("`check` of the large file", "passes within the budget",
		fmt.Sprintf("%.1f s, %d MiB of anonymous memory", checked.wall.Seconds(), checked.anonymous>>20), checked.anonymous <= ample<<20)
	return r.countyQueries([2]county{small, large}, ample)
}

// countyQueries asks each file for elevations, and for profiles of 200 m, at random places.
func (r *run) countyQueries(counties [2]county, mebibytes int64) error {
	for _, command := range []string{"elevation", "profile"} {
		var loads [2]float64
		var peak int64
		for i, c := range counties {
			rows, random := []byte("x,y,from_x,from_y,to_x,to_y\n"), rand.New(rand.NewPCG(3, 4))
			for range 2000 {
				x, y := c.side()*(0.02+0.76*random.Float64()), c.side()*(0.02+0.76*random.Float64())
				rows = fmt.Appendf(rows, "%.2f,%.2f,%.2[1]f,%.2[2]f,%.2f,%.2f\n", x, y, x+160, y+120)
			}
			if err := r.write("places.csv", rows); err != nil {
				return err
			}
			ask := func(cache ...string) (usage, error) {
				return r.watched(append([]string{command, r.countyFile(c, mebibytes), "--batch", r.temporary("places.csv")}, cache...)...)
			}
			bounded, err := ask("--cache", "16MiB")
			if err != nil {
				return err
			}
			// A cache that holds more of the small file would flatter it.
			bare, err := ask("--cache-blocks", "1")
			if err != nil {
				return err
			}
			if loads[i], err = columnMean(bare.output, "block_loads"); err != nil {
				return err
			}
			peak = bounded.anonymous
		}
		r.target("A batch of `"+command+"` on the large file, `--cache 16MiB`: peak anonymous memory", "under 64 MiB", fmt.Sprint(peak>>20, " MiB"), peak < 64<<20)
		r.target("Its block loads a row with a cache of one block, small file and large", "at most a tenth more, and a page of the locator",
			fmt.Sprintf("%.2f and %.2f", loads[0], loads[1]), loads[1] <= 1.1*loads[0]+1)
	}
	return nil
}

func columnMean(table, name string) (float64, error) {
	rows, err := csv.NewReader(strings.NewReader(table)).ReadAll()
	if err != nil || len(rows) < 2 || !slices.Contains(rows[0], name) {
		return 0, errors.Join(err, fmt.Errorf("the answers have no column %s", name))
	}
	column, sum := slices.Index(rows[0], name), 0.0
	for _, row := range rows[1:] {
		value, err := strconv.ParseFloat(row[column], 64)
		if err != nil {
			return 0, err
		}
		sum += value
	}
	return sum / float64(len(rows)-1), nil
}
