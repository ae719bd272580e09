package main

import (
	"bufio"
	"fmt"
	"html"
	"slices"

	"github.com/paulmach/orb"

	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/source"
)

// extract is the roads of a real extract, from which large ones are made.
type extract struct {
	lines    []source.Line
	turns    []source.Turn
	barriers map[int64]bool
	// nodes lists each once, and lineOf holds the line of each step from one to another.
	nodes  []source.Node
	lineOf map[[2]int64]int
}

func (r *run) readExtract() (*extract, error) {
	src, err := importer.Network([]string{r.input("data/roads/liechtenstein.osm.pbf")}, importer.Options{})
	if err != nil {
		return nil, err
	}
	e, seen := &extract{barriers: map[int64]bool{}, lineOf: map[[2]int64]int{}}, map[int64]bool{}
	_, err = src.ReadNetwork(r.ctx, source.NetworkSink{
		Line: func(l source.Line) error {
			for i, id := range l.Nodes {
				if !seen[id] {
					e.nodes, seen[id] = append(e.nodes, source.Node{ID: id, At: l.Path[i]}), true
				}
				if i > 0 {
					e.lineOf[[2]int64{l.Nodes[i-1], id}], e.lineOf[[2]int64{id, l.Nodes[i-1]}] = len(e.lines), len(e.lines)
				}
			}
			l.Nodes, l.Path = slices.Clone(l.Nodes), nil
			e.lines = append(e.lines, l)
			return nil
		},
		Turn:    func(t source.Turn) error { e.turns = append(e.turns, t); return nil },
		Barrier: func(id int64) error { e.barriers[id] = true; return nil },
	})
	return e, err
}

// writeExtract writes copies side by side as OSM XML, until they have so many vertices,
// and returns how many they have.
func (r *run) writeExtract(path string, points int) (int, error) {
	e, err := r.readExtract()
	if err != nil {
		return 0, err
	}
	copies := (points-1)/len(e.nodes) + 1
	return copies * len(e.nodes), writeLines(path, func(w *bufio.Writer) error {
		fmt.Fprintln(w, `<osm version="0.6">`)
		for k := range copies {
			e.writeCopy(w, k)
		}
		fmt.Fprintln(w, "</osm>")
		return r.ctx.Err()
	})
}

// writeCopy puts ways before their nodes, and scatters all ids.
func (e *extract) writeCopy(w *bufio.Writer, k int) {
	const perRow, degreesApart, odd = 32, 0.4, 0x9e3779b97f4a7c15
	id := func(old int64) uint64 { return (uint64(k)<<40 + uint64(old) + 1) * odd % (1 << 62) }
	tag := func(applies bool, key, value string) {
		if applies {
			fmt.Fprintf(w, `<tag k="%s" v="%s"/>`, key, html.EscapeString(value))
		}
	}
	for i, l := range e.lines {
		fmt.Fprintf(w, `<way id="%d">`, id(int64(i)))
		for _, node := range l.Nodes {
			fmt.Fprintf(w, `<nd ref="%d"/>`, id(node))
		}
		tag(true, "highway", "residential")
		tag(l.Name != "", "name", l.Name)
		tag(l.Direction == source.Forward, "oneway", "yes")
		tag(l.Direction == source.Backward, "oneway", "-1")
		tag(l.Local, "access", "destination")
		fmt.Fprintln(w, "</way>")
	}
	for i, t := range e.turns {
		if len(t.Nodes) == 3 {
			fmt.Fprintf(w, `<relation id="%d"><member type="way" ref="%d" role="from"/><member type="node" ref="%d" role="via"/><member type="way" ref="%d" role="to"/>`,
				id(int64(i)), id(int64(e.lineOf[[2]int64(t.Nodes)])), id(t.Nodes[1]), id(int64(e.lineOf[[2]int64(t.Nodes[1:])])))
			tag(true, "type", "restriction")
			tag(t.Only, "restriction", "only_straight_on")
			tag(!t.Only, "restriction", "no_left_turn")
			fmt.Fprintln(w, "</relation>")
		}
	}
	shift := orb.Point{degreesApart * float64(k%perRow), -degreesApart * float64(k/perRow)}
	for _, n := range e.nodes {
		fmt.Fprintf(w, `<node id="%d" lon="%.7f" lat="%.7f">`, id(n.ID), n.At[0]+shift[0], n.At[1]+shift[1])
		tag(e.barriers[n.ID], "barrier", "bollard")
		fmt.Fprintln(w, "</node>")
	}
}
