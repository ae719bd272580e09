package main

import (
	"context"

	"github.com/spf13/cobra"
)

func colourCommand() *cobra.Command {
	return withGraph(&cobra.Command{
		Use:     "colour GRAPH",
		Aliases: []string{"color"},
		Short:   "Colour the nodes so that neighbours differ",
		Long: `Give each node, in the order of the ids, the least colour that no neighbour has.
Colours count from 1, and size is their number. Directions and loops do not count.`,
		Example: "  tinquery graph colour edges.csv -o colours.csv",
	}, "node,colour", func(ctx context.Context, job *graphJob) error {
		colouring, err := job.graph.Colour(ctx)
		if err != nil {
			return err
		}
		job.count("size", colouring.Size)
		return writeRows(job, job.graph.Info().Nodes, colouring.Labels(ctx), appendLabel)
	})
}

func matchingCommand() *cobra.Command {
	return withGraph(&cobra.Command{
		Use:   "matching GRAPH",
		Short: "Find a maximal set of edges that share no node",
		Long: `Take each edge, in the order of its ids, unless it shares a node with one that is
taken. The largest matching has at most twice as many edges. Directions and loops
do not count.`,
		Example: "  tinquery graph matching edges.csv -o pairs.csv",
	}, "source,target", func(ctx context.Context, job *graphJob) error {
		matching, err := job.graph.Matching(ctx)
		if err != nil {
			return err
		}
		job.count("size", matching.Size)
		return writeRows(job, matching.Size, matching.Edges(ctx), func(line []byte, ends [2]int64) []byte { return appendFields(line, ends[:]...) })
	})
}

func independentSetCommand() *cobra.Command {
	return withGraph(&cobra.Command{
		Use:   "independent-set GRAPH",
		Short: "Find a maximal set of nodes that are not neighbours",
		Long: `Take each node, in the order of the ids, unless a neighbour is taken. No node can be
added to the set, but there may be a larger one. Directions and loops do not count.`,
		Example: "  tinquery graph independent-set edges.csv -o nodes.csv",
	}, "node", func(ctx context.Context, job *graphJob) error {
		set, err := job.graph.IndependentSet(ctx)
		if err != nil {
			return err
		}
		job.count("size", set.Size)
		return writeRows(job, set.Size, set.Nodes(ctx), func(line []byte, id int64) []byte { return appendFields(line, id) })
	})
}
