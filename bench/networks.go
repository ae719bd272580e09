package main

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"time"

	"github.com/tinquery/tinquery/engine"
)

const (
	// tenMillion copies of New York have ten million nodes.
	tenMillion = 38
	// osmPoints is the number of vertices in the roads of the generated extract.
	osmPoints = 8_000_000
)

func measureNetworks(r *run) error {
	ny, err := r.newYork()
	if err != nil {
		return err
	}
	return errors.Join(r.largeNetwork(roadCopies{ny, int64(r.scaled(tenMillion))}), r.largeExtract())
}

// largeNetwork builds with no flag, and then in the least budget.
func (r *run) largeNetwork(c roadCopies) error {
	input, free, tight, changes := r.temporary("copies.gr"), r.temporary("free.tinq"), r.temporary("tight.tinq"), r.temporary("changes.csv")
	defer removeAll(input, r.temporary("copies.co"), free, tight)
	if err := c.writeDIMACS(input); err != nil {
		return err
	}
	used, err := r.watched("build", "network", input, "-o", free)
	if err != nil {
		return err
	}
	nodes := float64(c.nodeCount())
	each := float64(used.anonymous) / nodes
	r.figure("Joined copies of NY", fmt.Sprintf("%d nodes; built in %.0f s; %.0f MB", c.nodeCount(), used.wall.Seconds(), sizeOf(free)/1e6))
	r.target("Peak anonymous memory, with no flag", "at most 600 bytes a node", fmt.Sprintf("%.0f", each), each <= 600)
	memory, err := r.inLeastBudget("The same", "build", "network", input, "-o", tight, "--workers", "3")
	if err != nil {
		return err
	}
	r.figure("That budget", fmt.Sprintf("%.0f bytes a node", memory/nodes))
	if err := r.sameFiles("The file, in that budget and with 3 workers", free, tight); err != nil {
		return err
	}
	if err := os.WriteFile(changes, fmt.Appendf(nil, "source,target,closed\n%d,%d,yes\n", c.arcs[0].From, c.arcs[0].To), 0o666); err != nil {
		return err
	}
	if _, err := r.inLeastBudget("A new metric", "metric", tight, "--name", "closed", "--changes", changes); err != nil {
		return err
	}
	return withNetwork(free, engine.CacheBytes(2*int64(sizeOf(free))), func(db *engine.DB, network *engine.Network) error {
		return onOneThread(func() error { return r.largeQueries(c, db, network) })
	})
}

var neededMemory = regexp.MustCompile(`needs (\d+)MiB`)

// inLeastBudget runs a command in the budget that it asks for, which it returns.
func (r *run) inLeastBudget(name string, args ...string) (memory float64, err error) {
	refused, err := r.watched(append(slices.Clone(args), "--memory", "1MiB")...)
	found := neededMemory.FindStringSubmatch(fmt.Sprint(err))
	if found == nil {
		return 0, errors.Join(errors.New("a budget of 1 MiB was not refused with a figure"), err)
	}
	used, err := r.watched(append(slices.Clone(args), "--memory", found[1]+"MiB")...)
	if err != nil {
		return 0, err
	}
	mebibytes, err := strconv.ParseFloat(found[1], 64)
	memory = mebibytes * (1 << 20)
	share := float64(used.anonymous) / memory
	r.target(name+", in the budget that it asks for: peak anonymous memory", "at most 1.25 budgets",
		fmt.Sprintf("%.2f of %s MiB (%.0f s; 1 MiB is refused after %.1f s)", share, found[1], used.wall.Seconds(), refused.wall.Seconds()), share <= 1.25)
	return memory, err
}

// largeQueries times random pairs of nodes, and checks some against the yardstick.
func (r *run) largeQueries(c roadCopies, db *engine.DB, network *engine.Network) error {
	const checked, cold, withPath, costOnly = 10, 200, 2000, 100_000
	random, pairs := rand.New(rand.NewPCG(1, 2)), make([][2]int64, costOnly)
	for i := range pairs {
		pairs[i] = [2]int64{1 + random.Int64N(c.nodeCount()), 1 + random.Int64N(c.nodeCount())}
	}
	y := newYardstick(c.inMemory())
	var plain time.Duration
	for _, pair := range pairs[:checked] {
		start := time.Now()
		want := y.cost(pair[0], pair[1])
		plain += time.Since(start) / checked
		if route, err := network.RouteNodes(r.ctx, pair[0], pair[1]); err != nil || route.ExactCost != want {
			return errors.Join(err, fmt.Errorf("the route %v costs %d, and %d by the yardstick", pair, route.ExactCost, want))
		}
	}
	r.figure("Plain Dijkstra on the copies, which gives the same costs", fmt.Sprintf("%.0f ms", 1e3*plain.Seconds()))
	for _, kind := range []struct {
		name  string
		count int
		empty bool
		opts  []engine.RouteOption
	}{
		{"A distance, empty cache", cold, true, []engine.RouteOption{engine.CostOnly()}},
		{"A distance, warm cache", costOnly, false, []engine.RouteOption{engine.CostOnly()}},
		{"A distance with its path, warm cache", withPath, false, nil},
	} {
		var loads, edges int
		took, err := fastest(2, func() error {
			loads, edges = 0, 0
			for _, pair := range pairs[:kind.count] {
				if kind.empty {
					db.EmptyCache()
				}
				route, err := network.RouteNodes(r.ctx, pair[0], pair[1], kind.opts...)
				if err != nil {
					return err
				}
				loads, edges = loads+route.BlockLoads, edges+route.Steps
			}
			return nil
		})
		if err != nil {
			return err
		}
		each := took.Seconds() / float64(kind.count)
		r.figure(kind.name+", one thread", fmt.Sprintf("%.0f times Dijkstra (%.1f µs; %.1f loads, %d edges)",
			plain.Seconds()/each, 1e6*each, float64(loads)/float64(kind.count), edges/kind.count))
	}
	return nil
}

// largeExtract builds OpenStreetMap that is in no order: as XML and, where osmium can
// convert it, as PBF.
func (r *run) largeExtract() error {
	xml, pbf, fromXML, fromPBF := r.temporary("copies.osm"), r.temporary("copies.osm.pbf"), r.temporary("xml.tinq"), r.temporary("pbf.tinq")
	defer removeAll(xml, pbf, fromXML, fromPBF)
	points, err := r.writeExtract(xml, r.scaled(osmPoints))
	if err != nil {
		return err
	}
	memory, err := r.inLeastBudget("OpenStreetMap as XML", "build", "network", xml, "-o", fromXML)
	if err != nil {
		return err
	}
	r.figure("That extract: copies of Liechtenstein, unsorted, with ids of 62 bits",
		fmt.Sprintf("%d vertices of roads in %.0f MB; the budget is %.0f bytes a vertex", points, sizeOf(xml)/1e6, memory/float64(points)))
	if _, err := exec.LookPath("osmium"); err != nil {
		r.figure("OpenStreetMap as PBF", "skipped: osmium is not installed")
		return nil
	}
	if _, err := r.command("osmium", "cat", xml, "-o", pbf); err != nil {
		return err
	}
	if _, err := r.inLeastBudget("The same as PBF", "build", "network", pbf, "-o", fromPBF); err != nil {
		return err
	}
	return r.sameFiles("The files from XML and from PBF", fromXML, fromPBF)
}

func (r *run) sameFiles(name string, paths ...string) error {
	sums := map[string]bool{}
	for _, path := range paths {
		file, err := os.Open(path)
		if err != nil {
			return err
		}
		hash := sha256.New()
		if _, err = io.Copy(hash, file); errors.Join(err, file.Close()) != nil {
			return fmt.Errorf("cannot read %s: %w", path, err)
		}
		sums[string(hash.Sum(nil))] = true
	}
	r.target(name, "the same bytes", map[bool]string{true: "the same", false: "different"}[len(sums) == 1], len(sums) == 1)
	return nil
}

func sizeOf(path string) float64 {
	info, err := os.Stat(path)
	if err != nil {
		return 0
	}
	return float64(info.Size())
}

func removeAll(paths ...string) {
	for _, path := range paths {
		_ = os.Remove(path)
	}
}
