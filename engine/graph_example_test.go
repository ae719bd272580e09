package engine_test

import (
	"context"
	"fmt"
	"log"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/source"
)

// loadTriangle returns a triangle with a tail, and an edge apart.
func loadTriangle() *engine.Graph {
	arcs := []source.Arc{
		{From: 10, To: 20, Cost: 5}, {From: 20, To: 30, Cost: 1}, {From: 30, To: 10, Cost: 2},
		{From: 30, To: 40, Cost: 7}, {From: 60, To: 50, Cost: 3},
	}
	graph, err := engine.LoadGraph(context.Background(), source.Arcs(source.Info{}, arcs), engine.GraphOptions{Memory: 32 << 20})
	if err != nil {
		log.Fatal(err)
	}
	return graph
}

func ExampleGraph_ShortestPaths() {
	graph := loadTriangle()
	defer graph.Close()

	ctx := context.Background()
	tree, err := graph.ShortestPaths(ctx, 10)
	if err != nil {
		log.Fatal(err)
	}
	for n, err := range tree.Nodes(ctx) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Println(n.Node, "costs", n.Cost, "by way of", n.Parent)
	}
	// Output:
	// 10 costs 0 by way of 10
	// 20 costs 5 by way of 10
	// 30 costs 6 by way of 20
	// 40 costs 13 by way of 30
}

func ExampleGraph_BreadthFirst() {
	graph := loadTriangle()
	defer graph.Close()

	tree, err := graph.BreadthFirst(context.Background(), 30)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(tree.Reached, "nodes within", tree.MaxCost, "arcs")
	// Output: 4 nodes within 2 arcs
}

func ExampleGraph_Partition() {
	graph := loadTriangle()
	defer graph.Close()

	ctx := context.Background()
	partition, err := graph.Partition(ctx, engine.PartitionOptions{MaxPart: 2})
	if err != nil {
		log.Fatal(err)
	}
	for l, err := range partition.Labels(ctx) {
		if err != nil {
			log.Fatal(err)
		}
		if l.Label == 0 {
			fmt.Println("remove", l.Node)
		}
	}
	// Output: remove 30
}

func ExampleGraph_SpanningForest() {
	graph := loadTriangle()
	defer graph.Close()

	ctx := context.Background()
	forest, err := graph.SpanningForest(ctx)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(forest.Cost, ":")
	for edge, err := range forest.Edges(ctx) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Print(" ", edge)
	}
	// Output: 13: {10 30 2} {20 30 1} {30 40 7} {50 60 3}
}

func ExampleGraph_Components() {
	graph := loadTriangle()
	defer graph.Close()

	ctx := context.Background()
	components, err := graph.Components(ctx)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Print(components.Count, ":")
	for label, err := range components.Labels(ctx) {
		if err != nil {
			log.Fatal(err)
		}
		fmt.Print(" ", label)
	}
	// Output: 2: {10 10} {20 10} {30 10} {40 10} {50 50} {60 50}
}

func ExampleGraph_Colour() {
	graph := loadTriangle()
	defer graph.Close()

	colouring, err := graph.Colour(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(colouring.Size)
	// Output: 3
}

func ExampleGraph_Matching() {
	graph := loadTriangle()
	defer graph.Close()

	matching, err := graph.Matching(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(matching.Size)
	// Output: 3
}

func ExampleGraph_IndependentSet() {
	graph := loadTriangle()
	defer graph.Close()

	set, err := graph.IndependentSet(context.Background())
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(set.Size)
	// Output: 3
}
