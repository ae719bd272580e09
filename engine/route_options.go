package engine

import (
	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/roads"
)

// DefaultSnapMetres is how far a point may be from a road, unless [SnapWithin]
// says otherwise.
const DefaultSnapMetres = 2000

// RouteOption is an option of the queries on a [Network].
type RouteOption struct {
	costOnly, setsSnap bool
	snapMetres         float64
	metric             string
	via                []orb.Point
	viaNodes           []int64
}

// Metric names the cost to minimise: one of [NetworkInfo.Metrics]. Without it, or
// with an empty name, that is the first.
func Metric(name string) RouteOption { return RouteOption{metric: name} }

// CostOnly leaves out all of a route but its cost, which is several times faster.
// [Network.RouteNodes] then allocates nothing.
func CostOnly() RouteOption { return RouteOption{costOnly: true} }

// SnapWithin sets how many metres a point may move to reach a road. It may be
// infinite.
func SnapWithin(metres float64) RouteOption { return RouteOption{setsSnap: true, snapMetres: metres} }

// Via adds stops to [Network.Route], which visits them in order. A route starts
// afresh at each, so it may turn round there.
func Via(stops ...orb.Point) RouteOption { return RouteOption{via: stops} }

// ViaNodes is [Via] for [Network.RouteNodes].
func ViaNodes(stops ...int64) RouteOption { return RouteOption{viaNodes: stops} }

// routeSettings is what the options of a query come to.
type routeSettings struct {
	// roads is the network under the chosen metric.
	roads      *roads.Network
	costOnly   bool
	snapMetres float64
	via        []orb.Point
	viaNodes   []int64
}

// settle fills s in place, since copying it would show in the time of an oracle's query.
func (n *Network) settle(s *routeSettings, opts []RouteOption) (err error) {
	s.roads, s.snapMetres = n.roads, DefaultSnapMetres
	for i := range opts {
		opt := &opts[i]
		switch {
		case opt.costOnly:
			s.costOnly = true
		case opt.setsSnap:
			s.snapMetres = opt.snapMetres
		case opt.metric != "":
			if s.roads, err = n.roads.Under(opt.metric); err != nil {
				return err
			}
		case len(opt.via)+len(opt.viaNodes) > 0:
			s.via, s.viaNodes = append(s.via, opt.via...), append(s.viaNodes, opt.viaNodes...)
		}
	}
	return nil
}
