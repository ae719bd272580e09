package source

import "context"

// Point is a surveyed point. X is the easting or the longitude.
type Point struct{ X, Y, Z float64 }

// Terrain is a stream of what a terrain is built from.
type Terrain interface {
	ReadTerrain(ctx context.Context, sink TerrainSink) (Info, error)
}

// TerrainSink receives the content of a [Terrain].
type TerrainSink struct {
	// Points takes the next points, all of them finite.
	Points func([]Point) error

	// Progress says how much has been read, in any unit.
	Progress func(done, total int64)
}

// Points returns a [Terrain] that streams the given points.
func Points(info Info, points []Point) Terrain { return pointSlice{info, points} }

type pointSlice struct {
	info   Info
	points []Point
}

func (s pointSlice) ReadTerrain(_ context.Context, sink TerrainSink) (Info, error) {
	return s.info, sink.Points(s.points)
}
