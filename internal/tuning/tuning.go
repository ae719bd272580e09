// Package tuning holds the settings of a build that only tests and benchmarks
// change.
package tuning

// Terrain changes how a terrain is written. The zero value changes nothing.
type Terrain struct {
	// NoCollar leaves out the collar round each block's triangles.
	NoCollar bool
	// TileSize is how many points a tile is planned to hold.
	TileSize int
}
