package main

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"github.com/tinquery/tinquery/engine"
)

// exporter writes one part of a file: its terrain or its network.
type exporter struct {
	extensions []string
	// flags, if set, adds the flags that only this part takes.
	flags func(*cobra.Command)
	write func(context.Context, exportJob) error
}

// exportJob is what the command line asks of an exporter.
type exportJob struct {
	cmd *cobra.Command
	db  *engine.DB
	// crs is empty, and bbox nil, without their flags.
	crs  string
	bbox *orb.Bound
	// path is that of out, and ext its extension in lower case.
	path, ext string
	out       io.Writer
}

func exportCommand() *cobra.Command {
	var job exportJob
	var bbox orb.Bound
	var choice partChoice
	o := opener{builder: &choice}
	cmd := &cobra.Command{
		Use:   "export FILE -o OUT",
		Short: "Write a terrain or a network in another format",
		Long: `Write a terrain or a network in the format that the extension of -o names.

  a terrain's mesh    .obj, .ply, .glb (binary glTF), .xml (LandXML), .geojson
  a terrain's DEM     .tif (GeoTIFF)
  a network           ` + strings.Join(networkExporter().extensions, ", ") + `

--bbox cuts a terrain's triangles at its sides. Holes stay holes.`,
		Example: `  tinquery export site.tinq -o site.glb
  tinquery export site.tinq --cell 5 --bbox 500,500,1500,1500 -o dem.tif`,
		Args: files(true),
	}
	set := cmd.Flags()
	set.SortFlags = false
	set.StringVarP(&job.path, "output", "o", "", "the `FILE` to write; it is replaced only if the export succeeds")
	set.Var((*boundValue)(&bbox), "bbox", "export only what lies in this box")
	set.Var((*crsValue)(&job.crs), "crs", "take --bbox and write the file in this system, such as EPSG:4326")
	set.StringVar(&choice.name, "part", "", "the `PART` to export, terrain or network, where the file and -o leave it open")
	choice.register(cmd, terrainExporter(&choice.terrain.tempDir, &choice.terrain.workers), networkExporter())
	o.register(set)
	cmd.RunE = running(func(cmd *cobra.Command, inputs []string) error {
		if job.cmd, job.ext = cmd, strings.ToLower(filepath.Ext(job.path)); job.path == "" {
			return usage("name the file to write with -o; its extension picks the format")
		}
		if set.Changed("bbox") {
			if job.bbox = &bbox; bbox.Min[0] == bbox.Max[0] || bbox.Min[1] == bbox.Max[1] {
				return usage("--bbox has no area: give two opposite corners")
			}
		}
		if err := choice.narrow(job); err != nil {
			return err
		}
		if err := spareInputs(job.path, append(flagFiles(cmd), inputs...)...); err != nil {
			return err
		}
		return o.with(cmd, inputs, func(db *engine.DB) error {
			job.db = db
			part, err := choice.in(db, inputs[0])
			if err != nil {
				return err
			}
			return job.run(part.exporter)
		})
	})
	return cmd
}

// report says what was written, and what reading it cost.
func (job exportJob) report(summary string, stats engine.Stats) error {
	_, err := fmt.Fprintf(job.cmd.OutOrStdout(), "%s: %s\n%s, %s\n", job.path, summary, count(stats.Steps, "step"), count(stats.BlockLoads, "block load"))
	return err
}

// run leaves no file behind after an interrupt.
func (job exportJob) run(e exporter) error {
	return interruptible(job.cmd, func(ctx context.Context) error {
		return writeOutput(job.cmd, job.path, func(w io.Writer) error {
			job.out = w
			return e.write(ctx, job)
		})
	})
}
