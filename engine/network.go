package engine

import (
	"context"
	"fmt"

	"github.com/tinquery/tinquery/internal/roads"
)

// Network is the roads of a file. It is safe for many goroutines.
type Network struct {
	roads *roads.Network
	view  *view
}

// NetworkInfo describes a network.
type NetworkInfo struct {
	// CRS names the coordinate system, as "EPSG:4326". It is empty for plain
	// metres, and where there are no coordinates.
	CRS string `json:"crs"`
	// WKT defines a system that has no code.
	WKT string `json:"wkt,omitempty"`

	// Nodes and Arcs are the source's own counts for a graph. For lines, nodes
	// are the places where roads end, fork or change their allowed directions,
	// and the road between two of them is an arc for each direction that it has.
	Nodes int `json:"nodes"`
	Arcs  int `json:"arcs"`

	// Components counts the parts that no road joins, whatever its direction.
	// StrongComponents counts those within which every route exists.
	Components       int `json:"components"`
	StrongComponents int `json:"strong_components"`

	// Coordinates says whether nodes have positions. Without them, Bounds is
	// zero and only [Network.RouteNodes] answers.
	Coordinates bool `json:"coordinates"`
	// Bounds holds the least x and y, then the greatest.
	Bounds [4]float64 `json:"bounds"`

	// Metric names what routes minimise: "metres", or "cost" for the source's own
	// integers.
	Metric string `json:"metric"`

	Blocks int `json:"blocks"`
}

// Network returns the file's network, or [ErrNoNetwork].
func (db *DB) Network() (*Network, error) {
	return db.network.get(func() (*Network, error) {
		if !roads.Exists(db.store) {
			return nil, fmt.Errorf("%s: %w", db.store.Path(), ErrNoNetwork)
		}
		opened, err := roads.Open(db.store)
		if err != nil {
			return nil, err
		}
		return &Network{roads: opened}, nil
	})
}

// Info describes the network. It reads no block.
func (n *Network) Info() NetworkInfo {
	info := networkInfo(&n.roads.Info)
	n.view.describe(&info.CRS, &info.WKT, &info.Bounds)
	return info
}

// In returns the network as seen in another coordinate system, such as
// "EPSG:4326": its queries take and return points in that one.
func (n *Network) In(system string) (*Network, error) {
	seen, err := newView(system, n.roads.CRS)
	if err != nil {
		return nil, err
	}
	return &Network{n.roads, seen}, nil
}

// Accuracy returns the metres by which the datum shift of [Network.In] may
// misplace a point, if that is known. It is 0 where there is no shift.
func (n *Network) Accuracy() (metres float64, known bool) { return n.view.accuracy() }

func networkInfo(info *roads.Info) NetworkInfo {
	return NetworkInfo{
		CRS: info.CRS.String(), WKT: info.CRS.WKT, Nodes: info.Nodes, Arcs: info.Arcs,
		Components: info.Components, StrongComponents: info.StrongComponents,
		Coordinates: info.Placed, Bounds: info.Bounds, Metric: info.Metric(), Blocks: info.Blocks,
	}
}

func (n *Network) check(ctx context.Context) error { return n.roads.Check(ctx) }
