package main

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tinquery/tinquery/engine"
)

type fileInfo struct {
	FormatVersion int                 `json:"format_version"`
	Bytes         int64               `json:"bytes"`
	Terrain       *engine.TerrainInfo `json:"terrain,omitempty"`
	Network       *engine.NetworkInfo `json:"network,omitempty"`
}

func infoCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:     "info FILE",
		Short:   "Say what a .tinq file holds",
		Example: "  tinquery info site.tinq --json",
		Args:    files(false),
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print one JSON object")
	cmd.RunE = running(func(cmd *cobra.Command, args []string) error {
		return withFile(args[0], func(db *engine.DB) error {
			info, err := describe(db)
			if err != nil {
				return err
			}
			if !asJSON {
				_, err = io.WriteString(cmd.OutOrStdout(), info.text(args[0]))
				return err
			}
			encoder := json.NewEncoder(cmd.OutOrStdout())
			encoder.SetIndent("", "  ")
			return encoder.Encode(info)
		})
	})
	return cmd
}

func describe(db *engine.DB) (fileInfo, error) {
	info := fileInfo{FormatVersion: db.FormatVersion(), Bytes: db.Size()}
	if terrain, err := db.Terrain(); err == nil {
		info.Terrain = new(terrain.Info())
	} else if !errors.Is(err, engine.ErrNoTerrain) {
		return info, err
	}
	if network, err := db.Network(); err == nil {
		info.Network = new(network.Info())
	} else if !errors.Is(err, engine.ErrNoNetwork) {
		return info, err
	}
	return info, nil
}

func (info fileInfo) text(path string) string {
	var b strings.Builder
	line := func(name, value string) { fmt.Fprintf(&b, "  %-8s %s\n", name, value) }
	place := func(crs string, bounds [4]float64) {
		line("crs", cmp.Or(crs, "none, plain metres"))
		line("bounds", decimal(bounds[0])+","+decimal(bounds[1])+" to "+decimal(bounds[2])+","+decimal(bounds[3]))
	}
	fmt.Fprintf(&b, "%s: format version %d, %s\n", path, info.FormatVersion, count(info.Bytes, "byte"))
	if t := info.Terrain; t != nil {
		fmt.Fprintf(&b, "terrain: %s, %s\n", count(t.Points, "point"), count(t.Triangles, "triangle"))
		place(t.CRS, t.Bounds)
		line("heights", decimal(t.MinZ)+" to "+decimal(t.MaxZ)+" ("+t.HeightUnit+")")
		line("lattice", decimal(t.PlanStep)+" in x and y, "+decimal(t.HeightStep)+" in z")
		line("blocks", fmt.Sprintf("%d of up to %d bytes; a walk takes at least %d steps a load", t.Blocks, t.BlockSize, t.StepsPerLoad))
	}
	if n := info.Network; n != nil {
		fmt.Fprintf(&b, "network: %s, %s, %s\n", count(n.Nodes, "node"), count(n.Arcs, "arc"), count(n.Components, "component"))
		if n.Coordinates {
			place(n.CRS, n.Bounds)
		}
		line("metric", n.Metric)
		line("blocks", strconv.Itoa(n.Blocks))
	}
	return b.String()
}

func decimal(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

// count writes a number of things, such as "1 point" or "12,000 points".
func count[T int | int64](n T, thing string) string {
	digits := strconv.FormatInt(int64(n), 10)
	for i := len(digits) - 3; i > 0; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	if n != 1 {
		thing += "s"
	}
	return digits + " " + thing
}
