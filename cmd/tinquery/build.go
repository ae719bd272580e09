package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
)

// builder builds one kind of file, for the build command or for a query.
type builder interface {
	// flags returns the flags that say how to build.
	flags() *pflag.FlagSet
	limits() *limitFlags
	build(ctx context.Context, inputs []string, path string, progress func(engine.Progress)) (built, error)
}

// built is what the user is told of a build.
type built struct {
	summary string
	notes   []string
}

// sourceFlags are the flags of every build.
type sourceFlags struct {
	reading importer.Options
	workers countValue
	limitFlags
}

func (s *sourceFlags) limits() *limitFlags { return &s.limitFlags }

func (s *sourceFlags) flags() *pflag.FlagSet {
	set := pflag.NewFlagSet("", pflag.ContinueOnError)
	set.SortFlags = false
	readingFlags(set, &s.reading)
	set.Var(&s.workers, "workers", "how many cores the build uses (default all)")
	s.register(set)
	return set
}

func readingFlags(set *pflag.FlagSet, reading *importer.Options) {
	set.Var((*crsValue)(&reading.CRS), "source-crs", "the source's system, as EPSG:2154 or WKT, whatever it says itself")
	set.StringVar(&reading.Layer, "layer", "", "the `NAME` of a GeoPackage's table, a LandXML surface or a file in a zip")
}

func buildCommand() *cobra.Command {
	return group("build", "Build a .tinq file from source files",
		withBuilder(new(terrainBuilder), &cobra.Command{
			Use:   "terrain INPUT... -o OUT.tinq",
			Short: "Build a terrain from points, a DEM or a surface",
			Long: `Build a terrain from LiDAR (LAS, LAZ), a DEM (GeoTIFF, ASCII grid, SRTM .hgt),
a table of x, y and z, a LandXML surface, or the points, contours or triangles
of GeoJSON, a shapefile or a GeoPackage. Several inputs, a folder or a pattern
make one terrain.`,
			Example: `  tinquery build terrain tiles/*.laz -o site.tinq
  tinquery build terrain spot_heights.shp --z-field ELEV -o site.tinq`,
		}),
		withBuilder(new(networkBuilder), &cobra.Command{
			Use:   "network INPUT... -o OUT.tinq",
			Short: "Prepare roads for routing",
			Long: `Prepare roads for routing. An input is OpenStreetMap (PBF or XML); lines in
GeoJSON, a shapefile or a GeoPackage; a table of source, target and cost; or a
DIMACS .gr file with its .co beside it. Lines join wherever they share a vertex.

With --terrain the file holds that terrain too. Routes then have heights, and the
times of bike and foot follow the slope.`,
			Example: `  tinquery build network monaco.osm.pbf --mode bike --terrain dem.tif -o monaco.tinq
  tinquery build network streets.shp --speed-field KMH --node-crossings -o streets.tinq
  tinquery build network USA-road-d.NY.gr.gz -o ny.tinq`,
		}))
}

func withBuilder(b builder, cmd *cobra.Command) *cobra.Command {
	var output string
	cmd.Args, cmd.Flags().SortFlags = files(true), false
	cmd.Flags().StringVarP(&output, "output", "o", "", "the `FILE` to write; it is replaced only if the build succeeds")
	cmd.Flags().AddFlagSet(b.flags())
	cmd.RunE = running(func(cmd *cobra.Command, inputs []string) error {
		if output == "" {
			return usage("name the file to write with -o OUT.tinq")
		}
		if err := spareInputs(output, inputs...); err != nil {
			return err
		}
		if err := spareForeign(output); err != nil {
			return err
		}
		result, err := runBuild(cmd, b, inputs, output)
		if err == nil {
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s: %s\n", output, result.summary)
		}
		return err
	})
	return cmd
}

// spareForeign refuses to replace a file that is no .tinq by name or by content,
// as "-o tiles/*.csv" would.
func spareForeign(output string) error {
	if info, err := os.Stat(output); err != nil || info.Size() == 0 || !info.Mode().IsRegular() || namedTinq(output) {
		return nil
	}
	db, err := engine.Open(output)
	if errors.Is(err, engine.ErrNotTinq) {
		return usage(output + " exists and is not a .tinq file; choose another name for -o, or remove it")
	} else if err != nil {
		return nil
	}
	return db.Close()
}

// runBuild builds with a progress bar, and prints the notes.
func runBuild(cmd *cobra.Command, b builder, inputs []string, path string) (result built, err error) {
	err = interruptible(cmd, func(ctx context.Context) (err error) {
		bar := newProgressBar(os.Stderr)
		defer bar.clear()
		return b.limits().within(func(int64) (err error) {
			result, err = b.build(ctx, inputs, path, bar.report)
			return err
		})
	})
	if errors.Is(err, errInterrupted) {
		return built{}, err
	}
	printNotes(cmd, result.notes...)
	return result, err
}

var errInterrupted = errors.New("interrupted; nothing was written")

// untilSignal returns a context that ends when the process is asked to stop, or
// loses its terminal.
func untilSignal(ctx context.Context) (context.Context, context.CancelFunc) {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	// To listen would undo nohup.
	if !signal.Ignored(syscall.SIGHUP) {
		signals = append(signals, syscall.SIGHUP)
	}
	return signal.NotifyContext(ctx, signals...)
}

// interruptible lets work that writes a file clean up after an interrupt. A second
// interrupt kills the process at once.
func interruptible(cmd *cobra.Command, work func(context.Context) error) error {
	ctx, stop := untilSignal(cmd.Context())
	defer stop()
	context.AfterFunc(ctx, stop)
	err := work(ctx)
	if err != nil && ctx.Err() != nil {
		return errInterrupted
	}
	return err
}
