package main

import (
	"cmp"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
)

const coldRounds = 41

// coldBlockSizes are the sizes that a terrain is tried at.
var coldBlockSizes = []int{2 << 10, 4 << 10, 8 << 10, 16 << 10, 32 << 10, 64 << 10}

// question asks the nth of several questions of one kind, and returns the blocks loaded.
type question func(db *engine.DB, n int) (loads int, err error)

// coldCost is the median cost of opening a file and answering one question.
type coldCost struct {
	time  time.Duration
	bytes int64
	loads int
}

func (c coldCost) String() string {
	return fmt.Sprintf("%.2f ms, %d KiB, %d blocks", 1e3*c.time.Seconds(), c.bytes>>10, c.loads)
}

func median[T cmp.Ordered](values []T) T {
	return slices.Sorted(slices.Values(values))[len(values)/2]
}

// bytesFromDisk returns what this process has made Linux read from a disk.
func bytesFromDisk() (n int64, err error) {
	counts, err := os.ReadFile("/proc/self/io")
	if err == nil {
		_, rest, _ := strings.Cut(string(counts), "read_bytes:")
		_, err = fmt.Sscan(rest, &n)
	}
	return n, err
}

// cold drops the file from the page cache before each question.
func (r *run) cold(path string, ask question) (coldCost, error) {
	times, bytes, loads := make([]time.Duration, coldRounds), make([]int64, coldRounds), make([]int, coldRounds)
	for n := range coldRounds {
		_, dropErr := r.command("dd", "if="+path, "iflag=nocache", "count=0")
		before, err := bytesFromDisk()
		if err = errors.Join(dropErr, err); err != nil {
			return coldCost{}, err
		}
		start := time.Now()
		db, err := engine.Open(path)
		if err != nil {
			return coldCost{}, err
		}
		loads[n], err = ask(db, n)
		times[n] = time.Since(start)
		after, countErr := bytesFromDisk()
		if err = errors.Join(err, countErr, db.Close()); err != nil {
			return coldCost{}, err
		}
		if bytes[n] = after - before; bytes[n] == 0 {
			return coldCost{}, fmt.Errorf("%s stays in memory: set TMPDIR to a folder on a disk", path)
		}
	}
	return coldCost{median(times), median(bytes), median(loads)}, nil
}

// loadTime returns what a block adds to a question when the page cache has it, but the
// store's cache does not: its checksum, its decoding and its memory.
func loadTime(path string, ask question) (_ time.Duration, err error) {
	db, err := engine.Open(path, engine.CacheBytes(wholeTerrain))
	if err != nil {
		return 0, err
	}
	defer func() { err = errors.Join(err, db.Close()) }()
	var loads int
	round := func(empty bool) (time.Duration, error) {
		return fastest(repeats, func() error {
			loads = 0
			for n := range coldRounds {
				if empty {
					db.EmptyCache()
				}
				more, err := ask(db, n)
				if loads += more; err != nil {
					return err
				}
			}
			return nil
		})
	}
	warm, warmErr := round(false)
	emptied, err := round(true)
	return (emptied - warm) / time.Duration(max(loads, 1)), errors.Join(warmErr, err)
}

// longLines pairs off points that are over 200 m apart.
func longLines(points []orb.Point) (lines []orb.LineString) {
	for pair := range slices.Chunk(points, 2) {
		if planar.Distance(pair[0], pair[1]) > 200 {
			lines = append(lines, pair)
		}
	}
	return lines
}

func onTerrain(ask func(t *engine.Terrain, n int) (engine.Stats, error)) question {
	return func(db *engine.DB, n int) (int, error) {
		t, err := db.Terrain()
		if err != nil {
			return 0, err
		}
		stats, err := ask(t, n)
		return stats.BlockLoads, err
	}
}

func (r *run) coldTerrain() error {
	points, err := r.readPoints(fieldsFile)
	if err != nil {
		return err
	}
	var places []orb.Point
	var lines []orb.LineString
	elevation := onTerrain(func(t *engine.Terrain, n int) (engine.Stats, error) {
		e, err := t.Elevation(r.ctx, places[n])
		return e.Stats, err
	})
	profile := onTerrain(func(t *engine.Terrain, n int) (engine.Stats, error) {
		p, err := t.Profile(r.ctx, lines[n])
		return p.Stats, err
	})
	for _, size := range coldBlockSizes {
		f, err := r.buildTerrain("cold.tinq", points, size)
		if err != nil {
			return err
		}
		if places, err = r.randomInside(f, elevationQueries/10); err != nil {
			return err
		}
		lines = longLines(places)
		warm, err := r.timeQueries(f, places)
		path, perPoint := r.temporary("cold.tinq"), float64(f.Size())/float64(f.Info().Points)
		if err = errors.Join(err, f.Close()); err != nil {
			return err
		}
		one, elevationErr := r.cold(path, elevation)
		long, profileErr := r.cold(path, profile)
		load, err := loadTime(path, profile)
		if err = errors.Join(elevationErr, profileErr, err); err != nil {
			return err
		}
		r.figure(fmt.Sprintf("`fields` in blocks of %d KiB: a cold elevation; a cold profile over 200 m; decoding a block; a warm step; the file", size>>10),
			fmt.Sprintf("%v; %v; %d µs; %.0f ns; %.2f bytes a point", one, long, load.Microseconds(), warm.step*1e9, perPoint))
	}
	return r.layouts(points, places)
}

func (r *run) coldRoute() error {
	src, err := importer.Network([]string{r.input(newYorkFile)}, importer.Options{})
	if err != nil {
		return err
	}
	path := r.temporary("cold.tinq")
	summary, err := engine.BuildNetwork(r.ctx, path, src, engine.NetworkOptions{})
	if err != nil {
		return err
	}
	route := func(opts ...engine.RouteOption) question {
		return func(db *engine.DB, n int) (int, error) {
			network, err := db.Network()
			if err != nil {
				return 0, err
			}
			random, nodes := rand.New(rand.NewPCG(uint64(n), 1)), int64(summary.Nodes)
			found, err := network.RouteNodes(r.ctx, 1+random.Int64N(nodes), 1+random.Int64N(nodes), opts...)
			return found.BlockLoads, err
		}
	}
	cost, costErr := r.cold(path, route(engine.CostOnly()))
	whole, pathErr := r.cold(path, route())
	load, err := loadTime(path, route())
	if err = errors.Join(costErr, pathErr, err); err == nil {
		r.figure("NY: a cold distance; a cold route with its path; decoding a block", fmt.Sprintf("%v; %v; %.1f µs", cost, whole, 1e6*load.Seconds()))
	}
	return err
}

func measureCold(r *run) error { return errors.Join(r.coldRoute(), r.coldTerrain()) }
