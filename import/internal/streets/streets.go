// Package streets turns extracts of OpenStreetMap into the lines, barriers and turn
// restrictions of one mode.
//
// It reads each file twice, first for ways and relations and then for the nodes
// that the roads use, so the order of a file's objects does not matter. All that it
// keeps lies in a [spill.Pool], and its failures unwind as the pool's do.
package streets

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/osm"
	"github.com/tinquery/tinquery/import/internal/travel"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

// Options say how tags are read.
type Options struct {
	travel.Options
	// NameKey, SpeedKey and OnewayKey name tags that, where a way has them, stand in
	// for name, maxspeed and oneway.
	NameKey, SpeedKey, OnewayKey string
}

// Map holds the roads of some extracts.
type Map struct {
	opts  Options
	rules *travel.Rules
	pool  *spill.Pool

	ways []way // in order of id
	// refs holds the nodes of all ways, and places the place of each in the table.
	refs     []int64
	places   []uint32
	names    []byte
	nodes    nodeTable
	enclaves enclaves
	// path is a buffer for one way.
	path orb.LineString
	// restrictions are in order of id.
	restrictions []restriction
	members      []int64

	// several is set if one extract may outdate another.
	several bool

	extract  int32
	tags     osm.Tags
	standIns [3]bool // which of the options' keys some way has
	areas    int64
}

// harvest is what the first pass collects: every copy of each way and restriction.
type harvest struct {
	*Map
	ways         *spill.List[way]
	refs         *spill.List[int64]
	names        *spill.List[byte]
	located      *spill.List[located]
	restrictions *spill.List[restriction]
	members      *spill.List[int64]
	// outdating holds copies of ways that are deleted, or no roads.
	outdating *spill.List[stamp]
	open      int
}

// size counts the roads, and about the files that the map takes for them.
func (h *harvest) size() source.NetworkSize {
	const wayBytes, refBytes, restrictionBytes, smallBytes = 200, 32, 100, 16
	return source.NetworkSize{Lines: h.open, Points: h.refs.Len(), TempBytes: int64(wayBytes*h.ways.Len() + refBytes*h.refs.Len() +
		2*h.names.Len() + restrictionBytes*h.restrictions.Len() + smallBytes*(h.located.Len()+2*h.outdating.Len()))}
}

// Read reads the extracts. Each of two passes tells watch of all their bytes, and
// between them expect is told the size of the roads.
func Read(p *spill.Pool, extracts []*osm.Reader, watch file.Watcher, expect func(source.NetworkSize) error, opts Options) (*Map, error) {
	m := &Map{opts: opts, rules: travel.New(opts.Options), pool: p, several: len(extracts) > 1}
	h := &harvest{
		Map: m, ways: spill.NewList[way](p), refs: spill.NewList[int64](p), names: spill.NewList[byte](p), located: spill.NewList[located](p),
		restrictions: spill.NewList[restriction](p), members: spill.NewList[int64](p), outdating: spill.NewList[stamp](p),
	}
	each := func(wanted osm.Wanted, visit func(*osm.Object) error) error {
		for i, r := range extracts {
			m.extract = int32(i)
			if err := r.Read(watch, wanted, visit); err != nil {
				return err
			}
		}
		return nil
	}
	err := each(osm.Wanted{osm.Way: true, osm.Relation: true}, func(o *osm.Object) error {
		if o.Kind == osm.Way {
			h.addWay(o)
		} else {
			h.addRelation(o)
		}
		return p.Err()
	})
	if err == nil {
		err = expect(h.size())
	}
	if err == nil {
		err = h.settleWays()
	}
	if err != nil {
		return nil, err
	}
	h.settleRestrictions()
	m.listNodes(h.located)
	return m, each(osm.Wanted{osm.Node: true}, m.addNode)
}

// Free gives up the map's memory and files.
func (m *Map) Free() {
	spill.Free(m.pool, &m.ways)
	spill.Free(m.pool, &m.refs)
	spill.Free(m.pool, &m.places)
	spill.Free(m.pool, &m.names)
	spill.Free(m.pool, &m.restrictions)
	spill.Free(m.pool, &m.members)
	m.enclaves.inside.Free(m.pool)
	m.nodes.free(m.pool)
}

// Mode returns the mode whose roads the map holds.
func (m *Map) Mode() source.Mode { return m.rules.Mode }

// Stream gives the sink the lines in order of id, then the barriers, and then the
// turns. It returns notes on all that it leaves out. The sink's Progress counts ways.
func (m *Map) Stream(sink source.NetworkSink) (notes []string, err error) {
	var kept, cut, lost, local int64
	var line source.Line
	m.enclaves = m.findEnclaves()
	for i := range m.ways {
		w := &m.ways[i]
		if m.pool.Step(i); i%4096 == 0 {
			sink.Progress(int64(i), int64(len(m.ways)))
		}
		if w.verdict != travel.Open {
			continue
		}
		if w.Local {
			local++
		}
		runs := 0
		whole, err := m.eachRun(w, &line, func() error { runs++; return sink.Line(line) })
		switch {
		case err != nil:
			return nil, err
		case runs == 0:
			lost++
		case !whole:
			cut++
			fallthrough
		default:
			kept++
		}
	}
	notes = append([]string{fmt.Sprintf("Took %s for mode %s.", feature.Count(kept, "way"), m.Mode())}, m.rules.Notes("way")...)
	note := func(n int64, noun, format string) {
		if n > 0 {
			notes = append(notes, fmt.Sprintf(format, feature.Count(n, noun)))
		}
	}
	note(local, "way", "Closed %s to through traffic.")
	note(cut, "way", "Split %s at nodes that the file lacks.")
	note(lost, "way", "Skipped %s of which the file has no two nodes in a row.")
	note(m.areas, "square", "Skipped %s mapped as a multipolygon.")
	for i, key := range []string{m.opts.NameKey, m.opts.SpeedKey, m.opts.OnewayKey} {
		if key != "" && !m.standIns[i] {
			notes = append(notes, fmt.Sprintf("Warning: no way has the tag %q.", key))
		}
	}
	note(int64(m.nodes.passed.Len()), "barrier", "Closed the road at %s.")
	for place := range m.nodes.passed.All() {
		if sink.Barrier == nil {
			break
		} else if err := sink.Barrier(m.nodes.ids[place]); err != nil {
			return nil, err
		}
	}
	more, err := m.sendTurns(sink.Turn)
	return append(notes, more...), err
}

// eachRun fills line with each run of a way's nodes that the extracts hold, cut where
// it enters an enclave, and reports whether they hold all.
func (m *Map) eachRun(w *way, line *source.Line, yield func() error) (whole bool, err error) {
	places := m.places[w.start:w.end]
	m.path = m.path[:0]
	for _, place := range places {
		m.path = append(m.path, m.nodes.at[place].Point())
	}
	isMissing := func(place uint32) bool { return m.nodes.at[place] == osm.Nowhere }
	isLocal := func(segment int) bool { return w.Local || m.enclaves.holds(places[segment], places[segment+1]) }
	*line = source.Line{Feature: w.id, Name: string(m.nameOf(w)), Direction: w.Direction(), Speed: w.Speed, Structure: w.Structure, Layer: w.Layer}
	if whole = !slices.ContainsFunc(places, isMissing); whole && w.Seconds > 0 {
		line.Speed = w.Timed(metres(m.path)).Speed
	}
	for start := 0; start+1 < len(places); {
		if isMissing(places[start]) || isMissing(places[start+1]) {
			start++
			continue
		}
		end := start + 1
		for line.Local = isLocal(start); end+1 < len(places) && !isMissing(places[end+1]) && isLocal(end) == line.Local; {
			end++
		}
		for _, place := range places[start : end+1] {
			if m.nodes.blocking.Has(int(place)) {
				m.nodes.passed.Add(int(place))
			}
		}
		line.Path, line.Nodes, start = m.path[start:end+1], m.refs[w.start+start:w.start+end+1], end
		if err := yield(); err != nil {
			return false, err
		}
	}
	return whole, nil
}

func metres(path orb.LineString) (sum float64) {
	earth := crs.WGS84()
	for i := 1; i < len(path); i++ {
		sum += earth.Distance(path[i-1], path[i])
	}
	return sum
}

// copies returns the ways with an id. There are several only where extracts clip a
// way differently.
func (m *Map) copies(id int64) []way {
	first, _ := slices.BinarySearchFunc(m.ways, id, func(w way, id int64) int { return cmp.Compare(w.id, id) })
	end := first
	for end < len(m.ways) && m.ways[end].id == id {
		end++
	}
	return m.ways[first:end]
}
