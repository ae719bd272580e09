package main

import (
	"context"
	"fmt"

	"github.com/spf13/pflag"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
)

type networkBuilder struct{ sourceFlags }

func (b *networkBuilder) flags() *pflag.FlagSet {
	set := b.sourceFlags.flags()
	set.StringVar(&b.reading.OnewayField, "oneway-field", "", "the `NAME` of the column that marks one-way streets (default oneway)")
	set.BoolVar(&b.reading.IgnoreOneway, "ignore-oneway", false, "make every line two-way")
	return set
}

func (b *networkBuilder) build(ctx context.Context, inputs []string, path string, progress func(engine.Progress)) (built, error) {
	roads, err := importer.Network(inputs, b.reading)
	if err != nil {
		return built{}, err
	}
	made, err := engine.BuildNetwork(ctx, path, roads, engine.NetworkOptions{Workers: int(b.workers), Progress: progress})
	if err != nil {
		return built{}, err
	}
	summary := fmt.Sprintf("%s, %s, %s, %s", count(made.Nodes, "node"), count(made.Arcs, "arc"),
		count(made.Components, "component"), count(made.Bytes, "byte"))
	if made.Crossings+made.NearMisses > 0 {
		summary += fmt.Sprintf("\nnot joined: %s with no shared vertex, %s within 1 m of another road",
			count(made.Crossings, "crossing"), count(made.NearMisses, "dead end"))
	}
	return built{summary, made.Notes}, nil
}
