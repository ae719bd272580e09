package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/source"
)

func mstCommand() *cobra.Command {
	return withGraph(&cobra.Command{
		Use:   "mst GRAPH",
		Short: "Find the minimum spanning tree of each component",
		Long: `Find the minimum spanning tree of each component, whatever the arcs' directions.
Of edges that cost the same, those with the lesser ids come first.`,
		Example: "  tinquery graph mst USA-road-d.USA.gr.gz --memory 64MiB -o tree.csv",
	}, "source,target,cost", func(ctx context.Context, job *graphJob) error {
		forest, err := job.graph.SpanningForest(ctx)
		if err != nil {
			return err
		}
		decimals := job.graph.Info().Decimals
		fmt.Fprintf(job.member("cost"), "%s", appendDecimal(nil, forest.Cost.Append(nil, 10), decimals))
		job.count("edges", forest.Size)
		return writeRows(job, forest.Size, forest.Edges(ctx), func(line []byte, a source.Arc) []byte {
			return appendCost(append(appendFields(line, a.From, a.To), ','), a.Cost, decimals)
		})
	})
}

func componentsCommand() *cobra.Command {
	return withGraph(&cobra.Command{
		Use:   "components GRAPH",
		Short: "Find the connected components",
		Long: `Count the connected components, whatever the arcs' directions, and the nodes of the
largest. In the file of -o, a component is named by its least node.`,
		Example: "  tinquery graph components edges.csv -o components.csv",
	}, "node,component", func(ctx context.Context, job *graphJob) error {
		found, err := job.graph.Components(ctx)
		if err != nil {
			return err
		}
		job.count("components", found.Count)
		job.count("largest", found.Largest)
		return writeRows(job, job.graph.Info().Nodes, found.Labels(ctx), appendLabel)
	})
}

func appendLabel(line []byte, l engine.NodeLabel) []byte { return appendFields(line, l.Node, l.Label) }
