package roads

// Cost is all that is known of a route whose path is not wanted.
type Cost struct {
	Value float64
	// Whole is Value without rounding, if Exact.
	Whole int64
	Exact bool
	// Metres and Seconds say what Value measures.
	Metres, Seconds bool
}

// CachedCost returns what [Network.RouteNodes] would for the cost alone, if an oracle
// can give that from the cache at once. It spares the setting up of a trip.
func (n *Network) CachedCost(from, to int64) (Cost, bool) {
	stored, ok := n.index.CachedKeyDistance(keyOf(from), keyOf(to))
	if !ok || n.isShort(float64(stored)) {
		return Cost{}, false
	}
	if whole, exact := n.metric.exact(stored); exact {
		return Cost{float64(whole), whole, true, n.metric.Length, n.timed == n}, true
	}
	return Cost{float64(stored) / n.metric.Per, 0, false, n.metric.Length, n.timed == n}, true
}
