package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tinquery/tinquery/engine"
)

func separatorCommand() *cobra.Command {
	var opts engine.PartitionOptions
	cmd := &cobra.Command{
		Use:   "separator GRAPH",
		Short: "Find a few nodes whose removal leaves small parts",
		Long: `Find a few nodes whose removal leaves parts that no arc joins, whatever its direction.
It needs no coordinates, and finds small separators in planar and road-like graphs.
A part need not be connected. In the file of -o, the separator is part 0.`,
		Example: "  tinquery graph separator USA-road-d.NY.gr.gz --max-part 1000 > parts.json",
		PreRunE: func(cmd *cobra.Command, _ []string) error {
			if cmd.Flags().Changed("max-part") && opts.MaxPart < 1 {
				return usage("--max-part must be at least 1")
			}
			return nil
		},
	}
	cmd.Flags().Int64Var(&opts.MaxPart, "max-part", 0, "at most `N` nodes in a part (default two parts, of at most two thirds each)")
	return withGraph(cmd, "node,part", func(ctx context.Context, job *graphJob) error {
		p, err := job.graph.Partition(ctx, opts)
		if err != nil {
			return err
		}
		if err := writeRows(job, job.graph.Info().Nodes, p.Labels(ctx), appendLabel); err != nil {
			return err
		}
		job.count("separator_size", p.Separator)
		job.count("part_count", p.Parts)
		job.count("largest_part", p.Largest)
		return printPartition(ctx, job, p)
	})
}

// printPartition streams the members separator and parts.
func printPartition(ctx context.Context, job *graphJob, p *engine.Partition) error {
	out := job.member("separator")
	fmt.Fprint(out, "[")
	part, lead := int64(0), ""
	for l, err := range p.Labels(ctx) {
		if err != nil {
			return err
		}
		if l.Label != part {
			if lead = "],["; part == 0 {
				lead = `],"parts":[[`
			}
			part = l.Label
		}
		if _, err := out.Write(appendFields(append(out.AvailableBuffer(), lead...), l.Node)); err != nil {
			return err
		}
		lead = ","
	}
	if part == 0 {
		fmt.Fprint(out, `],"parts":[]`)
	} else {
		fmt.Fprint(out, "]]")
	}
	return nil
}
