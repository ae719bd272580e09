package importer

import (
	"testing"

	"github.com/tinquery/tinquery/source"
)

// FuzzGraph checks that a file which is both a graph and a network of arcs has the
// same arcs either way.
func FuzzGraph(f *testing.F) {
	f.Add("c\np sp 2 1\na 1 2 3\n")
	f.Add("p sp 0 0\n")
	f.Add("source,target\n")
	f.Add("from;to;cost;reverse_cost\n1;-2;0,5;-1\n3;4;-1;-1\n")
	f.Fuzz(func(t *testing.T, content string) {
		paths := files{"in": content}.write(t, "in")
		var arcs []source.Arc
		g, err := Graph(paths, Options{})
		if err == nil {
			_, err = g.ReadGraph(t.Context(), source.GraphSink{
				Arcs:     func(more []source.Arc) error { arcs = append(arcs, more...); return nil },
				Nodes:    func([]int64) error { return nil },
				Numbered: func(int64) error { return nil },
			})
		}
		if err != nil || len(arcs) == 0 {
			return
		}
		n, err := Network(paths, Options{})
		if err != nil {
			t.Fatal(err)
		}
		_, _ = n.ReadNetwork(t.Context(), source.NetworkSink{
			Line:  func(source.Line) error { return nil },
			Nodes: func([]source.Node) error { return nil },
			Arcs: func(more []source.Arc) error {
				for _, a := range more {
					if len(arcs) == 0 || a != arcs[0] || a.Cost < 0 {
						t.Fatalf("the network has %v, and the graph %v", a, arcs)
					}
					arcs = arcs[1:]
				}
				return nil
			},
		})
	})
}
