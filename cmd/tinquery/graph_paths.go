package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tinquery/tinquery/engine"
)

func ssspCommand() *cobra.Command {
	return pathsCommand(&cobra.Command{
		Use:   "sssp GRAPH --source ID",
		Short: "Find the shortest paths from one node to all others",
		Long: `Find the shortest paths from one node, along the arcs' directions. The file of -o has
a row for each node that is reached, and the source has no parent. Of equal paths,
that with the fewest arcs is taken, and then that with the least parent.`,
		Example: "  tinquery graph sssp USA-road-d.USA.gr.gz --source 1 --memory 64MiB -o costs.csv",
	}, false)
}

func bfsCommand() *cobra.Command {
	return pathsCommand(&cobra.Command{
		Use:   "bfs GRAPH --source ID",
		Short: "Search by breadth from one node",
		Long: `Count the arcs from one node to each that it reaches, along their directions. The file
of -o has a row for each such node, with the least parent that is one arc nearer.`,
		Example: "  tinquery graph bfs edges.csv --source 1 -o depths.csv",
	}, true)
}

func pathsCommand(cmd *cobra.Command, byDepth bool) *cobra.Command {
	var from int64
	cmd.Flags().Int64Var(&from, "source", 0, "the `ID` of the node to start from")
	cmd.PreRunE = func(cmd *cobra.Command, _ []string) error {
		if !cmd.Flags().Changed("source") {
			return usage("give --source, the id of the node to start from")
		}
		return nil
	}
	header, search := "node,cost,parent", (*engine.Graph).ShortestPaths
	if byDepth {
		header, search = "node,depth,parent", (*engine.Graph).BreadthFirst
	}
	return withGraph(cmd, header, func(ctx context.Context, job *graphJob) error {
		tree, err := search(job.graph, ctx, from)
		if err != nil {
			return err
		}
		decimals := job.graph.Info().Decimals
		if byDepth {
			decimals = 0
		}
		job.count("reached", tree.Reached)
		fmt.Fprintf(job.member("max_cost"), "%s", appendCost(nil, tree.MaxCost, decimals))
		if byDepth {
			job.count("max_depth", tree.MaxCost)
		}
		return writeRows(job, tree.Reached, tree.Nodes(ctx), func(line []byte, n engine.ReachedNode) []byte {
			line = append(appendCost(append(appendFields(line, n.Node), ','), n.Cost, decimals), ',')
			if n.Node == from {
				return line
			}
			return appendFields(line, n.Parent)
		})
	})
}
