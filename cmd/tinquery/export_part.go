package main

import (
	"context"
	"errors"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
)

// filePart is a terrain or a network, with the flags that the other lacks.
type filePart struct {
	name string
	exporter
	builder builder
	own     []string
}

// partChoice finds out which part an export is of, and builds a source as that.
type partChoice struct {
	// name is the value of --part.
	name    string
	terrain terrainBuilder
	network networkBuilder
	// open holds the parts that are still possible, the terrain first.
	open []*filePart
}

func (c *partChoice) register(cmd *cobra.Command, terrain, network exporter) {
	c.open = []*filePart{{name: "terrain", exporter: terrain, builder: &c.terrain}, {name: "network", exporter: network, builder: &c.network}}
	for _, part := range c.open {
		if scratch := new(cobra.Command); part.flags != nil {
			part.flags(scratch)
			scratch.Flags().VisitAll(func(flag *pflag.Flag) { part.own = append(part.own, flag.Name) })
			cmd.Flags().AddFlagSet(scratch.Flags())
		}
	}
}

// twinValue is a flag that both builders have.
type twinValue struct {
	pflag.Value
	twin pflag.Value
}

func (v twinValue) Set(text string) error {
	if err := v.Value.Set(text); err != nil {
		return err
	}
	return v.twin.Set(text)
}

func (c *partChoice) flags() *pflag.FlagSet {
	terrain, network := c.terrain.flags(), c.network.flags()
	terrain.VisitAll(func(flag *pflag.Flag) {
		if twin := network.Lookup(flag.Name); twin != nil {
			flag.Value = twinValue{flag.Value, twin.Value}
		} else {
			c.open[0].own = append(c.open[0].own, flag.Name)
		}
	})
	network.VisitAll(func(flag *pflag.Flag) {
		if terrain.Lookup(flag.Name) == nil {
			c.open[1].own = append(c.open[1].own, flag.Name)
			terrain.AddFlag(flag)
		}
	})
	return terrain
}

// limits may be those of either builder, since each gets the flags.
func (c *partChoice) limits() *limitFlags { return c.terrain.limits() }

// narrow keeps the parts that --part, the extension and the other flags allow.
func (c *partChoice) narrow(job exportJob) error {
	all := slices.Clone(c.open)
	if c.open = slices.DeleteFunc(c.open, func(p *filePart) bool { return c.name != "" && p.name != c.name }); len(c.open) == 0 {
		return usage("--part is terrain or network")
	}
	var formats []string
	for _, part := range c.open {
		formats = append(formats, "a "+part.name+" is written as "+strings.Join(part.extensions, ", "))
	}
	if c.open = slices.DeleteFunc(c.open, func(p *filePart) bool { return !slices.Contains(p.extensions, job.ext) }); len(c.open) == 0 {
		return usage("-o " + job.path + ": " + strings.Join(formats, "; "))
	}
	for _, part := range all {
		if flags := given(job.cmd, part.own...); len(flags) > 0 {
			if !slices.Contains(c.open, part) {
				return usage(flags[0] + " is for a " + part.name + ", and this exports a " + c.open[0].name)
			}
			c.open = []*filePart{part}
		}
	}
	return nil
}

func (c *partChoice) build(ctx context.Context, inputs []string, path string, progress func(engine.Progress)) (built, error) {
	// A pipe can be read only once. Whatever keeps a source from being described
	// is reported by its build.
	if info, err := os.Stat(inputs[0]); len(c.open) > 1 && inputs[0] != "-" && (err != nil || info.IsDir() || info.Mode().IsRegular()) {
		described, _ := importer.Describe(ctx, inputs[:1], c.terrain.reading)
		for _, layer := range described.Layers {
			if layer.Items == "arc" {
				c.open = c.open[len(c.open)-1:]
			} else if slices.Contains(layer.Shapes, "lines") {
				return built{}, usage(layer.File + " holds lines, which may be contours or roads; give --part terrain or --part network")
			}
		}
	}
	return c.open[0].builder.build(ctx, inputs, path, progress)
}

// in returns the part to take from a file.
func (c *partChoice) in(db *engine.DB, path string) (*filePart, error) {
	if len(c.open) == 1 {
		return c.open[0], nil
	}
	if _, err := db.Terrain(); errors.Is(err, engine.ErrNoTerrain) {
		return c.open[1], nil
	}
	if _, err := db.Network(); errors.Is(err, engine.ErrNoNetwork) {
		return c.open[0], nil
	}
	return nil, usage(path + " holds a terrain and a network; give --part terrain or --part network")
}
