package engine

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/tin"
)

func terrainNotes(made tin.Summary) []string {
	var notes []string
	for i, step := range []float64{made.PlanRounding, made.HeightRounding} {
		if step > 0 {
			notes = append(notes, fmt.Sprintf("Rounded %s, whose decimals do not end, to %s.",
				[]string{"x and y", "the heights"}[i], strconv.FormatFloat(step, 'f', -1, 64)))
		}
	}
	if made.Upright > 0 {
		notes = append(notes, fmt.Sprintf("Triangles with no area in plan are left out: %d.", made.Upright))
	}
	if made.Wrapped {
		notes = append(notes, "The points lie on both sides of the 180th meridian, so the terrain's longitudes run on past 180.")
	}
	if made.Mixed {
		notes = append(notes, "The inputs mix points, lines, rasters or triangles; a hole in one stays unless another has data in it.")
	}
	if slices.Contains([]float64{-9999, -32767, -32768, -99999}, made.MinZ) {
		notes = append(notes, fmt.Sprintf(
			"The least height is %g, which often stands for no data; if it does here, remove those points.", made.MinZ))
	}
	return notes
}

// shapingNotes tells what lines, the limits and keys have done.
func shapingNotes(made tin.Summary, opts TerrainOptions) []string {
	var notes []string
	if made.Draped > 0 {
		notes = append(notes, fmt.Sprintf("Segments of breaklines that have no heights are draped on the ground: %d.", made.Draped))
	}
	if made.Clipped {
		notes = append(notes, "The parts of breaklines that lie in holes or beyond the ground are left out.")
	}
	if len(made.Conflicts) > 0 {
		notes = append(notes, conflictNote(made.Conflicts, made.Conflicted))
	}
	if made.Long > 0 {
		notes = append(notes, fmt.Sprintf("Triangles with a side of more than %v m are left out: %d.", opts.MaxEdge, made.Long))
	}
	if opts.MaxError != nil && opts.Precision/2 > *opts.MaxError {
		notes = append(notes, fmt.Sprintf("Rounding to %v moves heights by more than the greatest error, which holds for the rounded points.", opts.Precision))
	}
	if opts.Keys != nil && made.Unkeyed > 0 {
		notes = append(notes, fmt.Sprintf("Triangles that lie in no polygon with a value have no key: %d.", made.Unkeyed))
	}
	return notes
}

func conflictNote(conflicts []Conflict, count int64) string {
	const shown = 3
	var places []string
	for _, c := range conflicts[:min(len(conflicts), shown)] {
		places = append(places, fmt.Sprintf("%s (%v against %v)", crs.PointText(c.At), c.Low, c.High))
	}
	where := "1 place,"
	if count > 1 {
		where = fmt.Sprintf("%d places, most", count)
	}
	return fmt.Sprintf("Warning: lines meet lines or points with a conflict of heights in %s at %s. "+
		"A breakline wins over a line, and a line over a point; among equals the rule for duplicates decides.",
		where, strings.Join(places, ", "))
}
