// Package roads turns a source of lines or arcs into the sections of a network,
// and routes on them.
//
// Package sssp knows only ranks and costs. This package adds what a rank stands
// for: the source's ids, positions, edges with their geometry, and an R-tree that
// finds the edge nearest to a point. docs/format-network.md has the layout.
package roads

import "errors"

// The errors of a query, besides those of package sssp.
var (
	ErrNoRoad      = errors.New("no road is near")
	ErrUnknownNode = errors.New("the network has no such node")
	ErrNoPositions = errors.New("the network has no coordinates")
)

// The sections of a network. A metric has more, under metricSection.
const (
	nodeSection  = "network"
	idSection    = "network/ids"
	edgeSection  = "network/edges"
	shapeSection = "network/shapes"
	treeSection  = "network/rtree"
)

func metricSection(metric string) string { return "network/metric/" + metric }
func costSection(metric string) string   { return metricSection(metric) + "/edges" }
