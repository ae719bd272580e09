package importer

import (
	"math"
	"slices"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/source"
)

// countFaces counts the triangles with Z among a feature's parts, and reports
// whether all else in it is walls, which cover no ground.
func countFaces(f *feature.Feature) (count int, all bool) {
	var outer []source.Point
	for _, part := range f.Parts {
		ring := withoutClosing(f.Vertices[part.Start:part.End], part.Kind)
		switch {
		case part.Kind != feature.Surface, slices.ContainsFunc(ring, func(v source.Point) bool { return math.IsNaN(v.Z) }):
			return count, false
		case len(ring) == 3 && (outer == nil || !encloses(outer, ring)):
			count, outer = count+1, ring
		case !isWall(ring):
			return count, false
		}
	}
	return count, true
}

// turn is positive if c lies to the left of the line from a to b.
func turn(a, b, c source.Point) float64 {
	return float64((b.X-a.X)*(c.Y-a.Y)) - float64((b.Y-a.Y)*(c.X-a.X))
}

// encloses tells a hole in a triangle from the next triangle.
func encloses(triangle, ring []source.Point) bool {
	return !slices.ContainsFunc(ring, func(p source.Point) bool {
		a, b, c := turn(triangle[0], triangle[1], p), turn(triangle[1], triangle[2], p), turn(triangle[2], triangle[0], p)
		return min(a, b, c) <= 0 && max(a, b, c) >= 0
	})
}

// isWall reports whether a ring lies on one line in plan.
func isWall(ring []source.Point) bool {
	far := slices.IndexFunc(ring, func(p source.Point) bool { return p.X != ring[0].X || p.Y != ring[0].Y })
	return far < 0 || !slices.ContainsFunc(ring, func(p source.Point) bool { return turn(ring[0], ring[far], p) != 0 })
}

// readMesh reads features in which [countFaces] finds only faces and walls.
func (p *points) readMesh() (err error) {
	var shapeless, faces, walls int64
	p.declared, err = p.features(p.File, p.watch, func(f *feature.Feature) error {
		if len(f.Vertices) == 0 {
			shapeless++
		}
		for _, part := range f.Parts {
			ring := withoutClosing(f.Vertices[part.Start:part.End], part.Kind)
			if len(ring) != 3 {
				walls++
				continue
			}
			faces++
			if err := p.addTriangle(source.Triangle(ring)); err != nil {
				return err
			}
		}
		return nil
	})
	p.note("Kept the shapes as they are, for being %s with Z.", feature.Count(faces, "triangle"))
	p.noteSkipped(shapeless, "feature", " with no geometry")
	p.noteSkipped(walls, "ring", " with no area in plan")
	return err
}

func (p *points) addTriangle(t source.Triangle) error {
	if slices.ContainsFunc(t[:], func(v source.Point) bool { return isNoData(v.Z) || math.IsNaN(v.Z) }) {
		p.voidFaces++
		return nil
	}
	p.triangles = append(p.triangles, t)
	if err := p.take(p.triangles[len(p.triangles)-1][:]); err != nil || len(p.triangles) < batchSize {
		return err
	}
	return p.flushTriangles()
}

func (p *points) flushTriangles() error {
	batch := p.triangles
	if p.triangles = batch[:0]; len(batch) == 0 {
		return nil
	}
	return p.sink.Triangles(batch)
}
