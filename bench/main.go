// Command bench measures tinquery beside its peers, and prints a table.
//
// Times move from machine to machine, so every speed is a ratio of two times from
// one run. docs/performance.md has the method and the current figures.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
)

// run is what the parts of a run share.
type run struct {
	ctx context.Context
	// data is the folder of real data, and scratch one that is removed at the end.
	data, scratch string
	scale         float64
	report
}

// parts lists the parts of a run, in order.
var parts = []struct {
	name    string
	measure func(*run) error
}{
	{"exact", measureExact},
	{"terrain", measureTerrain},
	{"sizes", measureSizes},
	{"speeds", measureSpeeds},
	{"cold", measureCold},
	{"builds", measureBuilds},
	{"large", measureLarge},
	{"large-shapes", measureLargeShapes},
	{"shaping", measureShaping},
	{"simplify", measureSimplify},
	{"regions", measureRegions},
	{"ways", measureWays},
	{"roads", measureRoads},
	{"oracle", measureOracle},
	{"isochrone", measureIsochrone},
	{"batch", measureBatch},
	{"routino", measureRoutino},
	{"reading", measureReading},
	{"networks", measureNetworks},
	{"graphs", measureGraphs},
}

func main() {
	var names []string
	for _, part := range parts {
		names = append(names, part.name)
	}
	data := flag.String("data", os.Getenv("TINQUERY_DATA"), "the folder of real data (default $TINQUERY_DATA)")
	only := flag.String("only", strings.Join(names, ","), "the parts to run")
	scale := flag.Float64("scale", 1, "shrink the largest generated inputs by this factor, for a quick trial")
	chart := flag.String("chart", "", "also draw the comparisons with peers in this SVG `file`")
	flag.Parse()
	for name := range strings.SplitSeq(*only, ",") {
		if !slices.Contains(names, name) {
			fmt.Fprintf(os.Stderr, "bench: there is no part %q; the parts are %s\n", name, strings.Join(names, ","))
			os.Exit(2)
		}
	}
	if err := measure(*data, *chart, *scale, strings.Split(*only, ",")); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

func measure(data, chart string, scale float64, only []string) (err error) {
	if data == "" {
		return errors.New("name the folder of real data with -data or TINQUERY_DATA; docs/performance.md lists its files")
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	defer stop()
	r := &run{ctx: ctx, scale: scale}
	if r.data, err = filepath.Abs(data); err != nil {
		return err
	}
	if r.scratch, err = os.MkdirTemp("", "tinquery-bench-"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(r.scratch)) }()
	for _, part := range parts {
		if slices.Contains(only, part.name) {
			fmt.Fprintln(os.Stderr, "measuring", part.name)
			r.heading(part.name)
			if failed := part.measure(r); failed != nil {
				err = errors.Join(err, fmt.Errorf("%s: %w", part.name, failed))
			}
		}
	}
	r.print(os.Stdout)
	if chart != "" {
		err = errors.Join(err, os.WriteFile(chart, []byte(r.chart()), 0o666))
	}
	return err
}

// input returns the path of a file of the real data, such as "data/roads/x.gr".
func (r *run) input(name string) string { return filepath.Join(r.data, filepath.FromSlash(name)) }

// scaled returns the size of a large input under -scale.
func (r *run) scaled(n int) int { return max(int(float64(n)*r.scale), 1) }

// temporary returns the path of a file that lasts as long as the run.
func (r *run) temporary(name string) string { return filepath.Join(r.scratch, name) }

// command runs a program, and returns its standard output.
func (r *run) command(name string, args ...string) (string, error) {
	cmd := exec.CommandContext(r.ctx, name, args...)
	var stderr strings.Builder
	cmd.Env, cmd.Stderr = append(os.Environ(), "TINQUERY_DATA="+r.data), &stderr
	out, err := cmd.Output()
	if err != nil {
		err = fmt.Errorf("%s: %w\n%s%s", name, err, out, stderr.String())
	}
	return string(out), err
}

// moduleRoot returns the folder of the module that is measured.
func (r *run) moduleRoot() (string, error) {
	root, err := r.command("go", "list", "-m", "-f", "{{.Dir}}", "github.com/tinquery/tinquery")
	return strings.TrimSpace(root), err
}
