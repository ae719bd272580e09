package roads

import (
	"encoding/json"
	"errors"
	"strings"
	"sync"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/sssp"
)

// Info is the header of a network.
type Info struct {
	CRS              crs.CRS `json:"crs"`
	Nodes            int     `json:"nodes"`
	Arcs             int     `json:"arcs"`
	Edges            int     `json:"edges"`
	Components       int     `json:"components"`
	StrongComponents int     `json:"strong_components"`
	Blocks           int     `json:"blocks"`

	// Placed says that nodes have coordinates.
	Placed bool       `json:"placed"`
	Bounds [4]float64 `json:"bounds"`
	Scale  scale      `json:"scale"`

	// DenseIDs says that the ids run from FirstID without a gap.
	FirstID  int64 `json:"first_id"`
	DenseIDs bool  `json:"dense_ids"`

	// Metrics lists the stored costs. Routes use the first.
	Metrics []metricInfo `json:"metrics"`
}

type metricInfo struct {
	Name string `json:"name"`
	// Unit is the metres that a cost of 1 stands for, or 0 if the costs are the
	// source's own integers.
	Unit float64 `json:"unit,omitempty"`
}

// Metric returns the name of the cost that routes minimise.
func (info *Info) Metric() string { return info.Metrics[0].Name }

func (info *Info) bound() orb.Bound {
	return orb.Bound{Min: orb.Point(info.Bounds[:2]), Max: orb.Point(info.Bounds[2:])}
}

func (info *Info) valid() bool {
	system := &info.CRS
	measurable := system.Planar() || system.Ellipsoid.A > 0 && system.Horizontal.Metres > 0 &&
		system.Ellipsoid.F >= 0 && system.Ellipsoid.F < 1
	return measurable && info.Nodes > 0 && info.Nodes <= graph.MaxNodes && info.Scale >= 0 &&
		len(info.Metrics) > 0 && info.Metrics[0].Unit >= 0 && (info.Placed || info.Metrics[0].Unit == 0)
}

func (w *writer) writeHeader() error {
	names := []string{nodeSection, idSection, edgeSection, shapeSection, treeSection, costSection(w.Metric())}
	for _, name := range names {
		w.Blocks += w.Section(name).Len()
	}
	header, err := json.Marshal(w.Info)
	w.Section(nodeSection).SetHeader(header)
	return err
}

// Network is the network of an open file. It is safe for many goroutines.
type Network struct {
	Info
	store *blocking.Store
	index *sssp.Index
	// unit is that of the metric in use.
	unit float64

	nodes  *blocking.Table[nodeBlock]
	ids    *blocking.Table[idBlock]
	edges  *blocking.Table[edgeBlock]
	costs  *blocking.Table[costBlock]
	shapes *blocking.Table[[]orb.Point]
	tree   *blocking.Table[treeNode]

	decompressor decompressor
	trips        sync.Pool
}

// Exists reports whether the file has a network.
func Exists(store *blocking.Store) bool { return store.Section(nodeSection) != nil }

// Open opens the file's network, which must exist. It reads no block.
func Open(store *blocking.Store) (*Network, error) {
	n := &Network{store: store}
	if json.Unmarshal(store.Section(nodeSection).Header(), &n.Info) != nil || !n.valid() {
		return nil, n.damaged("its header is malformed")
	}
	var missing []string
	section := func(name string) *blocking.Section {
		s := store.Section(name)
		if s == nil {
			missing, s = append(missing, name), new(blocking.Section)
		}
		return s
	}
	n.nodes = blocking.NewTable(section(nodeSection), n.decodeNodes)
	n.ids = blocking.NewTable(section(idSection), n.decodeIDs)
	n.edges = blocking.NewTable(section(edgeSection), n.decodeEdges)
	n.costs = blocking.NewTable(section(costSection(n.Metric())), decodeCosts)
	n.shapes = blocking.NewTable(section(shapeSection), n.decodeShapes)
	n.tree = blocking.NewTable(section(treeSection), n.decodeTreeNode)
	if missing != nil {
		return nil, n.damaged("it lacks the sections " + strings.Join(missing, ", "))
	}
	var err error
	if n.index, err = sssp.Open(store, metricSection(n.Metric())); err != nil {
		return nil, err
	}
	if blocks := blocksFor(n.Nodes, blockNodes); n.index.Nodes() != n.Nodes || n.nodes.Len() != blocks || n.edges.Len() != blocks {
		return nil, n.damaged("its sections disagree on the number of nodes")
	}
	n.unit = n.Metrics[0].Unit
	n.trips.New = func() any { return &trip{Network: n} }
	return n, nil
}

func blocksFor(items, perBlock int) int { return (items + perBlock - 1) / perBlock }

func (n *Network) damaged(cause string) error {
	return n.store.Damaged("the network", errors.New(cause))
}
