package engine

import (
	"context"
	"fmt"
	"slices"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/roads"
	"github.com/tinquery/tinquery/source"
)

// NetworkOptions are the options of [BuildNetwork]. The zero value is valid, and
// no option changes the cost of a route.
type NetworkOptions struct {
	// Workers is the number of goroutines; 0 means one for each processor.
	Workers int

	// LabelBytes is the budget for precomputed distances, in bytes for each node.
	// More makes the file larger and routes faster. 0 means 64, and less than 0
	// none.
	LabelBytes int

	// Progress is told how far the build has come, one call at a time.
	Progress func(Progress)
}

// NetworkSummary says what [BuildNetwork] wrote.
type NetworkSummary struct {
	NetworkInfo
	// Bytes is the size of the file.
	Bytes int64

	// Crossings counts the places where lines cross with no shared vertex, as on
	// a bridge. NearMisses counts the dead ends within a metre of another road.
	// Neither is joined.
	Crossings, NearMisses int

	// Notes tell what was chosen or skipped, a sentence each.
	Notes []string
}

// BuildNetwork reads src and writes its network to a file at path. A build that
// fails leaves what was at path untouched.
//
// Lines join wherever they share a vertex exactly, and cost their length in
// metres. Their nodes get ids from 1, in the order in which the source first has
// their positions. A graph keeps its own ids and costs.
func BuildNetwork(ctx context.Context, path string, src source.Network, opts NetworkOptions) (NetworkSummary, error) {
	if src == nil {
		return NetworkSummary{}, errNoSource
	}
	var summary NetworkSummary
	progress := &reporter{callback: opts.Progress}
	size, err := writeFile(ctx, path, func(w *blocking.Writer) error {
		var builder roads.Builder
		info, err := builder.Read(ctx, src, progress.phase("reading"))
		if err != nil {
			return err
		}
		system, err := sourceCRS(info)
		if err != nil {
			return err
		}
		built, err := builder.Write(ctx, w, roads.Options{
			CRS: system, Workers: workerCount(opts.Workers), LabelBytes: opts.LabelBytes, Progress: progress.report,
		})
		if err != nil {
			return inSource(info, err)
		}
		summary = NetworkSummary{
			NetworkInfo: networkInfo(&built.Info), Crossings: built.Crossings, NearMisses: built.NearMisses,
			Notes: slices.Clone(info.Notes),
		}
		if built.Skipped > 0 {
			summary.Notes = append(summary.Notes, fmt.Sprintf("Skipped %d of the lines, which have no length.", built.Skipped))
		}
		if built.Partial {
			summary.Notes = append(summary.Notes, "The lines are too tangled to count every crossing and near miss; there may be more.")
		}
		return nil
	})
	if err != nil {
		return NetworkSummary{}, err
	}
	summary.Bytes = size
	return summary, nil
}
