package main

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/engine"
)

// A batch goes batchRounds times through batchQuestions questions. Its files are small
// and its queries quick, so that the batch's own time stands out from their noise.
const batchQuestions, batchRounds, batchRuns = 10_000, 100, 5

// batchKind is a kind of question, as a row and as a call of the library.
type batchKind struct {
	name    string
	command []string
	header  string
	row     func(i int) string
	ask     func(i int) error
}

func measureBatch(r *run) error {
	const side = 30
	network := r.temporary("batch-grid.tinq")
	roads, err := r.buildRoads(network, roadCopies{squareGrid(side), 1}, engine.NetworkOptions{Oracle: true}, 1)
	if err != nil {
		return err
	}
	defer func() { _ = roads.db.Close() }()
	ground, err := r.buildTerrain("batch.tinq", uniformPoints(20_000), 0)
	if err != nil {
		return err
	}
	defer func() { _ = ground.Close() }()
	random, points := rand.New(rand.NewPCG(7, 8)), make([]orb.Point, batchQuestions)
	for i := range points {
		points[i] = orb.Point{float64(500+random.IntN(9000)) / 100, float64(500+random.IntN(9000)) / 100}
	}
	near := func(i int) orb.Point {
		return orb.Point{float64(int(points[i][0]) + 1), float64(int(points[i][1]) + 1)}
	}
	ends := func(i int) string { return pointFlag(points[i]) + "," + pointFlag(near(i)) }
	terrain, costOnly := r.temporary("batch.tinq"), engine.CostOnly()
	nodes := batchKind{
		"`route --cost-only` between nodes", []string{"route", network, "--cost-only"}, "source,target",
		func(i int) string { return fmt.Sprint(roads.pairs[i][0], ",", roads.pairs[i][1]) },
		func(i int) error { return failure(roads.ask(roads.pairs[i:i+1], costOnly)) },
	}
	paths := nodes
	paths.name, paths.command = "`route` between nodes", []string{"route", network}
	return errors.Join(r.batchOverhead(nodes), r.batchOverhead(batchKind{
		"`elevation`", []string{"elevation", terrain}, "x,y",
		func(i int) string { return pointFlag(points[i]) },
		func(i int) error { return failure(ground.Elevation(r.ctx, points[i])) },
	}), r.batchOverhead(batchKind{
		"`profile`", []string{"profile", terrain}, "from_x,from_y,to_x,to_y", ends,
		func(i int) error {
			return failure(ground.Profile(r.ctx, orb.LineString{points[i], near(i)}, engine.SummaryOnly()))
		},
	}), r.batchCores(paths))
}

func failure[T any](_ T, err error) error { return err }

// runBatch returns the least times of a few runs of the command, and their most memory.
func (r *run) runBatch(kind batchKind, rounds, workers int) (least usage, err error) {
	var rows strings.Builder
	for i := range batchQuestions {
		rows.WriteString(kind.row(i) + "\n")
	}
	path := r.temporary("batch.csv")
	if err := os.WriteFile(path, []byte(kind.header+"\n"+strings.Repeat(rows.String(), rounds)), 0o600); err != nil {
		return least, err
	}
	least.wall, least.cpu = time.Hour, time.Hour
	for range batchRuns {
		used, err := r.watched(slices.Concat(kind.command, []string{"--batch", path, "--workers", fmt.Sprint(workers)})...)
		if err != nil {
			return least, err
		}
		// The last column is the error.
		if answered := strings.Count(used.output, ",\n"); answered != rounds*batchQuestions {
			return least, fmt.Errorf("%s answered %d rows of %d", kind.name, answered, rounds*batchQuestions)
		}
		least = usage{wall: min(least.wall, used.wall), cpu: min(least.cpu, used.cpu), anonymous: max(least.anonymous, used.anonymous)}
	}
	return least, nil
}

// batchOverhead takes the library's time for a row from the command's processor time,
// which is that of all its threads. A short batch stands for the start and the loads.
func (r *run) batchOverhead(kind batchKind) error {
	short, err := r.runBatch(kind, batchRounds/10, 1)
	if err != nil {
		return err
	}
	long, err := r.runBatch(kind, batchRounds, 1)
	if err != nil {
		return err
	}
	return onOneThread(func() error {
		// The library gets as many rows and runs, so that noise weighs alike on both.
		const rows = batchQuestions * (batchRounds - batchRounds/10)
		asking, err := fastest(batchRuns, func() (err error) {
			for i := 0; err == nil && i < rows; i++ {
				err = kind.ask(i % batchQuestions)
			}
			return err
		})
		query := 1e6 * asking.Seconds() / rows
		added := 1e6*(long.cpu-short.cpu).Seconds()/rows - query
		r.target("What `--batch` adds to a row of "+kind.name, "under 1 µs",
			fmt.Sprintf("%.2f µs, to the query's %.2f µs; %d MiB in all", added, query, long.anonymous>>20), added < 1)
		return err
	})
}

func (r *run) batchCores(kind batchKind) error {
	one, err := r.runBatch(kind, batchRounds/5, 1)
	if err != nil {
		return err
	}
	two, err := r.runBatch(kind, batchRounds/5, 2)
	r.figure("A batch of "+kind.name+" with two workers", fmt.Sprintf("%.2f times as fast as with one", float64(one.wall)/float64(two.wall)))
	return err
}
