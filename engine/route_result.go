package engine

import (
	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/roads"
)

// Route is the cheapest way between two places.
type Route struct {
	RouteSums
	// ExactCost is Cost without rounding, where HasExactCost says so: when the
	// source's costs are integers, and the route has only whole lines or arcs, or
	// parts whose costs add up to an integer, between nodes.
	ExactCost    int64
	HasExactCost bool
	// HasMetres says that Metres is known, which needs coordinates. HasSeconds says
	// that Seconds is, which needs a metric of that name that has all the route's
	// roads open. Under [CostOnly], each is known only if it is the cost.
	HasMetres, HasSeconds bool

	// Path has at least two points, and the source's vertices exactly. With a
	// terrain it has more between them, where the slope changes. It is nil under
	// [CostOnly], and without coordinates.
	Path orb.LineString
	// Z holds the height of each point of Path, in [NetworkInfo.HeightUnit]. Off the
	// terrain it runs straight between the known heights on both sides, or keeps the
	// nearest. It is nil if none is known, and then Ascent and Descent are unknown.
	Z []float64
	// Nodes holds the ids of the nodes on the way, in order. It is nil under
	// [CostOnly], and for a route that stays inside one edge. Vertices inside edges
	// are left out.
	Nodes []int64
	// Legs has one leg for each two stops that follow each other, and none under
	// [CostOnly].
	Legs []Leg

	// From and To say where [Network.Route] met the roads.
	From, To Snap

	// Stats counts as steps the edges and parts of edges of the route, or none
	// under [CostOnly].
	Stats
}

// RouteSums is what a route, or a leg of it, adds up to.
type RouteSums struct {
	// Cost is what was minimised. Part of an edge costs its share by length.
	Cost float64
	// Metres is the length in plan.
	Metres, Seconds float64
	// Ascent and Descent are both positive, and in the height unit. They leave out
	// crests and dips of less than a metre.
	Ascent, Descent float64
	// OffTerrain is the metres over which a network with heights has none.
	OffTerrain float64
}

// Leg is the part of a route from one stop to the next.
type Leg struct {
	RouteSums
	// Start is the index in [Route.Path] of the leg's first point. Its last is the
	// first of the next leg.
	Start int
	// Roads lists the roads in order. A network built from a graph has none.
	Roads []Road
	// From and To say where [Network.Route] met the roads.
	From, To Snap
}

// Road is a stretch of a leg that follows one feature of the source.
type Road struct {
	// Name is that of the street, if it has one.
	Name string
	// Feature is the source's id of the feature, such as that of an OpenStreetMap
	// way, or else its place in the file. ID is set where the id is no whole number.
	Feature int64
	ID      string

	Metres, Seconds float64
	// Start is the index in [Route.Path] of the road's first point. Its last is the
	// first of the next road.
	Start int
}

// Snap is the point on a road that stands for a point of a query.
type Snap struct {
	At orb.Point
	// Moved is the metres between the two.
	Moved float64
}

// setCost sets all that a route between nodes has under [CostOnly].
func (route *Route) setCost(c roads.Cost) {
	route.Cost, route.ExactCost, route.HasExactCost = c.Value, c.Whole, c.Exact
	if route.HasMetres = c.Metres; c.Metres {
		route.Metres = c.Value
	}
	if route.HasSeconds = c.Seconds; c.Seconds {
		route.Seconds = c.Value
	}
}

func (route *Route) set(r *roads.Route) {
	route.RouteSums, route.ExactCost, route.HasExactCost = RouteSums(r.Sums), r.ExactCost, r.Exact
	route.HasMetres, route.HasSeconds = r.Measured, r.Timed
	route.Path, route.Z, route.Nodes = r.Path, r.Z, r.Nodes
	route.From, route.To = Snap{r.Snapped[0], r.Moved[0]}, Snap{r.Snapped[1], r.Moved[1]}
	route.Stats = Stats{Steps: r.Steps, BlockLoads: r.Loads}
	if r.Legs == nil {
		return
	}
	all := make([]Road, len(r.Roads))
	for i, road := range r.Roads {
		all[i] = Road(road)
	}
	route.Legs = make([]Leg, len(r.Legs))
	for i := range r.Legs {
		leg := &r.Legs[i]
		route.Legs[i] = Leg{
			RouteSums: RouteSums(leg.Sums), Start: leg.Start,
			From: Snap{leg.Snapped[0], leg.Moved[0]}, To: Snap{leg.Snapped[1], leg.Moved[1]},
		}
		if leg.Roads > 0 {
			route.Legs[i].Roads, all = all[:leg.Roads:leg.Roads], all[leg.Roads:]
		}
	}
}
