package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/source"
)

// metricEdit is the metric command. It is a builder, for the sake of the progress
// bar and the handling of interrupts.
type metricEdit struct {
	sourceFlags
	options engine.MetricOptions
	changes []string
	remove  string
}

func metricCommand() *cobra.Command {
	var output string
	m := new(metricEdit)
	cmd := &cobra.Command{
		Use:   "metric FILE --name NAME --changes FILE.csv",
		Short: "Add or change a metric, as for closed roads or traffic",
		Long: `Add a metric to a network, or change one, without building it again. The file is
replaced at once or not at all, and keeps all else.

A row of the changes names a road in the column feature (the id of the source's
feature, or of the OSM way), or in source and target (two nodes). It has one of:

  closed   yes bars the road
  cost     the cost of the whole road
  speed    in km/h, for a metric of seconds; 0 closes the road
  factor   multiplies the cost

The column direction may say forward, backward or both. Without it, a feature
changes both ways, and two nodes from source to target. A file with no header is
read as a traffic file of OSRM: source, target, speed.`,
		Example: `  tinquery metric roads.tinq --name rush --from seconds --changes traffic.csv
  tinquery metric roads.tinq --name metres --changes closed.csv -o today.tinq
  tinquery metric roads.tinq --remove rush`,
		Args: files(false),
	}
	set := cmd.Flags()
	set.SortFlags = false
	set.StringVar(&m.options.Name, "name", "", "the `NAME` of the metric to add or replace")
	set.StringVar(&m.options.From, "from", "", "the `METRIC` to start from (default itself if it exists, seconds for speeds, else the file's default)")
	set.StringArrayVar(&m.changes, "changes", nil, "a `CSV` file of changes; several apply in order")
	set.BoolVar(&m.options.Default, "default", false, "make it the metric of queries that name none")
	set.StringVar(&m.remove, "remove", "", "remove the metric of this `NAME` instead")
	set.StringVarP(&output, "output", "o", "", "the `FILE` to write (default the same)")
	set.Var(&m.workers, "workers", "how many cores to use (default all)")
	m.register(set)
	cmd.RunE = running(func(cmd *cobra.Command, inputs []string) error {
		if err := cmp.Or(m.checkUsage(cmd), spareInputs(output, m.changes...), spareForeign(output)); err != nil {
			return err
		}
		output = cmp.Or(output, inputs[0])
		result, err := runBuild(cmd, m, inputs, output)
		if isSource(inputs[0], err) && errors.Is(err, engine.ErrNotTinq) {
			return fmt.Errorf("%w; make one with 'tinquery build network'", err)
		} else if err == nil {
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s: %s\n", output, result.summary)
		}
		return err
	})
	return cmd
}

func (m *metricEdit) checkUsage(cmd *cobra.Command) error {
	if err := oneWay(cmd, []string{"name"}, []string{"remove"}); err != nil {
		return err
	}
	switch others := given(cmd, "changes", "from", "default"); {
	case cmd.Flags().Changed("remove") && len(others) > 0:
		return usage("--remove and " + others[0] + " do not go together")
	case cmd.Flags().Changed("name") && len(others) == 0:
		return usage("give --changes, --from or --default with --name")
	case m.options.Name == "" && m.remove == "":
		return usage("the metric's name is empty")
	}
	return nil
}

func (m *metricEdit) build(ctx context.Context, inputs []string, path string, progress func(engine.Progress)) (built, error) {
	if m.remove != "" {
		made, err := engine.RemoveMetric(ctx, inputs[0], path, m.remove)
		return built{summary: fmt.Sprintf("removed %s; metrics %s; %s", m.remove, strings.Join(made.Metrics, ", "), count(made.Bytes, "byte"))}, err
	}
	opts := m.options
	opts.Workers, opts.Memory, opts.TempDir, opts.Progress = int(m.workers), int64(m.memory), m.tempDir, progress
	var fileOf []string
	for _, name := range m.changes {
		changes, err := importer.Changes(name)
		if err != nil {
			return built{}, err
		}
		for range changes {
			fileOf = append(fileOf, name)
		}
		opts.Changes = append(opts.Changes, changes...)
	}
	describe := func(i int) string {
		return fmt.Sprintf("%s, line %d: %s", fileOf[i], opts.Changes[i].Line, noSuchRoad(&opts.Changes[i]))
	}
	made, err := engine.WriteMetric(ctx, inputs[0], path, opts)
	if errors.Is(err, engine.ErrNoRoadMatches) {
		return built{}, fmt.Errorf("%w; the first is in %s; 'tinquery export' lists the ids", err, describe(0))
	} else if err != nil {
		return built{}, err
	}
	result := built{summary: fmt.Sprintf("%s from %s, with %s changed and %d closed; metrics %s; %s", opts.Name, made.From,
		count(made.Changed, "arc"), made.Closed, strings.Join(made.Metrics, ", "), count(made.Bytes, "byte"))}
	for _, i := range made.Unmatched[:min(len(made.Unmatched), notedRows)] {
		result.notes = append(result.notes, describe(i)+".")
	}
	if n := len(made.Unmatched); n > 0 {
		result.summary += fmt.Sprintf("\nnot applied: %d of %s", n, count(len(opts.Changes), "change"))
	}
	return result, nil
}

func noSuchRoad(c *source.Change) string {
	switch {
	case c.Feature != "" && c.Direction == source.BothWays:
		return fmt.Sprintf("the network has no feature %s", c.Feature)
	case c.Feature != "":
		return fmt.Sprintf("the network has no feature %s that runs in that direction", c.Feature)
	case c.Direction == source.Backward:
		return fmt.Sprintf("no road leads straight from node %d to node %d", c.To, c.From)
	}
	return fmt.Sprintf("no road leads straight from node %d to node %d", c.From, c.To)
}
