package main

import (
	"context"
	"fmt"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/internal/feature"
)

type componentQuery struct {
	terrainQuery
	at           orb.Point
	below, above numberValue
}

func componentCommand() *cobra.Command {
	q := &componentQuery{below: numberValue{name: "Z"}, above: numberValue{name: "Z"}}
	cmd := &cobra.Command{
		Use:   "component FILE --at X,Y --below Z",
		Short: "Find the connected ground below or above a height",
		Long: `Find the triangles that are wholly below a height, or above one, or between the
two, and are joined by edges to the triangle at a point. The result is a polygon
with its holes.`,
		Example: `  tinquery component site.tinq --at 1000,1000 --below 450
  tinquery component site.tinq --at 1000,1000 --above 400 --below 450`,
		PreRunE: func(cmd *cobra.Command, _ []string) error {
			if len(given(cmd, "below", "above", "batch")) == 0 {
				return usage("give --below Z or --above Z, or both")
			}
			return nil
		},
	}
	pointFlag(cmd, &q.at, "at", "a point of the component")
	cmd.Flags().Var(&q.below, "below", "keep the triangles whose vertices are all lower")
	cmd.Flags().Var(&q.above, "above", "keep the triangles whose vertices are all higher")
	return queryCommand(cmd, q, new(terrainBuilder), "x,y,below or x,y,above", []string{"at"})
}

func (q *componentQuery) open(db *engine.DB, v *viewer) (feature.Feature, error) {
	return q.openTerrain(db, v, feature.Polygon, "triangles", "area")
}

func (q *componentQuery) list(values []feature.Value, c *engine.Component) []feature.Value {
	return q.finish(append(values, feature.Integer(c.Triangles), feature.Number(c.Area)), c.Stats)
}

// condition returns what the flags ask for.
func (q *componentQuery) condition() (condition engine.Condition) {
	if q.below.set {
		condition = engine.Below(q.below.value)
	}
	if q.above.set {
		condition = condition.And(engine.Above(q.above.value))
	}
	return condition
}

func (q *componentQuery) ask(cmd *cobra.Command, f *feature.Feature) error {
	c, err := q.terrain.Component(cmd.Context(), q.at, q.condition())
	if err != nil {
		return err
	}
	if c.Triangles == 0 {
		ground, err := q.terrain.Elevation(cmd.Context(), q.at)
		if err != nil {
			return err
		}
		printNotes(cmd, fmt.Sprintf(
			"The result is empty: the ground at that point is at %.3f, and not every vertex of its triangle passes the test.", ground.Z))
	}
	f.Values = q.list(nil, &c)
	for i, ring := range c.Outline {
		part := make([]feature.Position, len(ring))
		for j, p := range ring {
			part[j] = feature.Position{X: p[0], Y: p[1], Z: c.Heights[i][j]}
		}
		f.Parts = append(f.Parts, part)
	}
	return nil
}

// bind takes the heights from the columns that the table has, and from the flags.
func (q *componentQuery) bind(b *batch) (rowQuery, error) {
	below, above := b.find("x", "y", "below"), []int(nil)
	if b.reader.Header() != nil {
		above = b.find("x", "y", "above")
	}
	at := b.find("x", "y")
	if below != nil {
		at = below
	}
	if at == nil || below == nil && above == nil && !q.below.set && !q.above.set {
		return nil, b.lacks("x,y,below or x,y,above")
	}
	type question struct {
		at        orb.Point
		condition engine.Condition
	}
	read := func() question {
		row := question{b.point(at), q.condition()}
		if below != nil {
			row.condition = row.condition.And(engine.Below(b.number(below[2])))
		}
		if above != nil {
			row.condition = row.condition.And(engine.Above(b.number(above[2])))
		}
		return row
	}
	return rows(b, read, func(ctx context.Context, row question) (engine.Component, error) {
		return q.terrain.Component(ctx, row.at, row.condition)
	}, q.list), nil
}
