// Command tinquery builds .tinq files from GIS data and answers terrain and
// route queries from them. Run "tinquery --help", or see docs/cli.md.
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"
)

// The exit codes.
const (
	exitFailed = 1
	exitUsage  = 2
)

func main() {
	if cmd, err := rootCommand().ExecuteC(); err != nil {
		fmt.Fprintln(os.Stderr, "tinquery:", err)
		if _, failed := errors.AsType[failure](err); failed {
			os.Exit(exitFailed)
		}
		fmt.Fprintf(os.Stderr, "Run '%s --help' for usage.\n", cmd.CommandPath())
		os.Exit(exitUsage)
	}
}

func rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := group("tinquery", "Query terrains and road networks from one compact file",
		buildCommand(), infoCommand(), checkCommand(), exportCommand(),
		elevationCommand(), profileCommand(), trickleCommand(), componentCommand(), floodCommand(),
		windowCommand(), contourCommand(), sightCommand(),
		withSurface(routeCommand()), matrixCommand(), isochroneCommand(), nearestCommand(), metricCommand(),
		graphCommand())
	root.Long = `tinquery builds a terrain or a road network into a .tinq file, and answers
queries from it with no server and no load phase. A query also takes a source
file, which it builds on the fly.

Points are X,Y in the source's coordinates, longitude first. Results are GeoJSON
on standard output. The exit code is 0 for an answer, 1 for a failure or no
answer, and 2 for wrong usage.`
	root.Example = `  tinquery build terrain points.csv -o site.tinq
  tinquery profile site.tinq --from 200,300 --to 1700,1500
  tinquery route roads.geojson --from -71.08,42.37 --to -71.14,42.39`
	root.SilenceErrors, root.SilenceUsage = true, true
	return root
}
