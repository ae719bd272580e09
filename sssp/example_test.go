package sssp_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/separator"
	"github.com/tinquery/tinquery/sssp"
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func Example() {
	ctx := context.Background()
	g, err := graph.New(3, []graph.Arc{{From: 0, To: 1, Cost: 4}, {From: 1, To: 2, Cost: 3}, {From: 0, To: 2, Cost: 9}})
	check(err)
	order, err := separator.Dissect(ctx, g, separator.DissectOptions{})
	check(err)
	hierarchy, err := sssp.Contract(ctx, g, order)
	check(err)

	folder, err := os.MkdirTemp("", "sssp")
	check(err)
	defer func() { check(os.RemoveAll(folder)) }()
	path := filepath.Join(folder, "index.tinq")
	w, err := blocking.Create(path)
	check(err)
	_, err = hierarchy.Write(ctx, w, "minutes", g, sssp.Options{})
	check(err)
	_, err = w.Commit()
	check(err)

	store, err := blocking.Open(path, blocking.CacheLimit{})
	check(err)
	defer func() { check(store.Close()) }()
	index, err := sssp.Open(store, "minutes")
	check(err)
	var q blocking.Query
	check(store.Begin(&q))
	defer q.End(&err)
	fmt.Println(index.Distance(&q, hierarchy.Rank(0), hierarchy.Rank(2)))
	// Output: 7 <nil>
}
