package engine

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/budget"
	"github.com/tinquery/tinquery/internal/roads"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

// ErrNoRoadMatches says that every change to a metric names a road that the network
// lacks, as those for another network do.
var ErrNoRoadMatches = roads.ErrNoRoadMatches

// MetricOptions are the options of [WriteMetric]. Only Name is needed.
type MetricOptions struct {
	// Name is that of the metric to add, or to replace.
	Name string
	// From names the metric whose costs it starts with. Without it, that is Name if
	// the file has it, else "seconds" if a change sets a speed, else the default.
	From string
	// Default makes it the metric of queries that name none.
	Default bool

	// Cost, if set, gives the cost of each road in each direction that its source
	// allows: 0 or more, or +Inf to close it.
	Cost func(PricedRoad) float64
	// Changes apply after Cost, in order.
	Changes []source.Change

	// Workers is the number of goroutines; 0 means one for each processor.
	Workers int
	// Memory and TempDir are as in [NetworkOptions].
	Memory  int64
	TempDir string
	// Progress is told how far the work has come, one call at a time.
	Progress func(Progress)
}

// PricedRoad is the road from one node to the next, and what it costs so far.
type PricedRoad struct {
	// Feature is the id of its line in the source, and Name that of its street.
	// Both are empty in a graph.
	Feature, Name string
	// From and To are the ids of its nodes. Forward says that it runs as its line does.
	From, To int64
	Forward  bool
	// Path is in the network's own coordinates, if it has any, and valid during the call.
	Path orb.LineString
	// Cost is +Inf if the road is closed.
	Metres, Cost float64
}

// MetricSummary says what [WriteMetric] wrote.
type MetricSummary struct {
	NetworkInfo
	// Bytes is the size of the file.
	Bytes int64
	// From is the metric that the new one started from. Changed counts the arcs
	// that have another cost than there, and Closed those that are newly closed.
	From            string
	Changed, Closed int
	// Unmatched holds the indexes of the changes that name no road, or only a
	// direction that its source does not allow.
	Unmatched []int
}

// WriteMetric adds a metric to the network of the file at path, or replaces one, as
// for closed roads or traffic. It recomputes weights only, and keeps all else.
//
// The result goes to output, or replaces the file if that is empty. Either happens at
// once or not at all. A [DB] that is open goes on answering from the old file.
func WriteMetric(ctx context.Context, path, output string, opts MetricOptions) (MetricSummary, error) {
	progress := &reporter{callback: opts.Progress}
	own := roads.MetricOptions{
		Name: opts.Name, From: opts.From, Default: opts.Default, Changes: opts.Changes,
		Workers: workerCount(opts.Workers), Progress: progress.report,
	}
	if opts.Cost != nil {
		own.Price = func(road roads.Priced) float64 { return opts.Cost(PricedRoad(road)) }
	}
	var report roads.MetricReport
	size, err := rewriteNetwork(ctx, path, output, opts.Memory, func(n *roads.Network, w *blocking.Writer, folder string) error {
		own.OneDisk = w.SharesDisk(opts.TempDir)
		return spill.Within(ctx, cmp.Or(opts.TempDir, folder), opts.Memory, func(ctx context.Context) (err error) {
			report, err = n.WriteMetric(ctx, w, own)
			return err
		})
	})
	if err != nil {
		return MetricSummary{}, err
	}
	return MetricSummary{networkInfo(&report.Info), size, report.From, report.Changed, report.Closed, report.Unmatched}, nil
}

// RemoveMetric writes the file without one of its metrics, as [WriteMetric] writes
// it with one more.
func RemoveMetric(ctx context.Context, path, output, name string) (MetricSummary, error) {
	var info roads.Info
	size, err := rewriteNetwork(ctx, path, output, 0, func(n *roads.Network, w *blocking.Writer, _ string) (err error) {
		info, err = n.RemoveMetric(ctx, w, name)
		return err
	})
	if err != nil {
		return MetricSummary{}, err
	}
	return MetricSummary{NetworkInfo: networkInfo(&info), Bytes: size}, nil
}

// rewriteNetwork closes the old file before the new one takes its name, which
// Windows needs. fill is told the new file's folder.
func rewriteNetwork(ctx context.Context, path, output string, memory int64, fill func(n *roads.Network, w *blocking.Writer, folder string) error) (int64, error) {
	db, err := Open(path, CacheBytes(min(budget.Resolve(memory)/8, defaultCacheBytes)))
	if err != nil {
		return 0, err
	}
	defer func() { _ = db.Close() }()
	network, err := db.Network()
	if err != nil {
		return 0, err
	}
	if output == "" || output == path {
		// A link goes on pointing at the changed file.
		if output, err = filepath.EvalSymlinks(path); err != nil {
			return 0, err
		}
	}
	return writeFile(ctx, output, func(w *blocking.Writer) error {
		err := fill(network.roads, w, filepath.Dir(output))
		if err != nil && !errors.Is(err, ErrDamaged) {
			err = fmt.Errorf("%s: %w", path, err)
		}
		return errors.Join(err, db.Close())
	})
}
