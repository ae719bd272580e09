package main

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"

	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/source"
)

// newYork returns the graph that large ones are made of.
func (r *run) newYork() (*roadGraph, error) {
	src, err := importer.Network([]string{r.input("data/roads/USA-road-d.NY.gr.gz")}, importer.Options{})
	if err != nil {
		return nil, err
	}
	return readRoadGraph(r.ctx, src)
}

func (c roadCopies) nodeCount() int64 { return c.copies * int64(len(c.nodes)) }

func (c roadCopies) ReadGraph(ctx context.Context, sink source.GraphSink) (source.Info, error) {
	info, err := c.ReadNetwork(ctx, source.NetworkSink{Nodes: func([]source.Node) error { return nil }, Arcs: sink.Arcs})
	return info, errors.Join(err, sink.Numbered(c.nodeCount()))
}

// eachArc visits the arcs.
func (c roadCopies) eachArc(visit func(source.Arc)) {
	_, _ = c.ReadGraph(context.Background(), source.GraphSink{
		Numbered: func(int64) error { return nil },
		Arcs: func(arcs []source.Arc) error {
			for _, a := range arcs {
				visit(a)
			}
			return nil
		},
	})
}

// writeArcs writes the copies as a DIMACS .gr file.
func (c roadCopies) writeArcs(path string) error {
	return writeLines(path, func(w *bufio.Writer) error {
		arcs := 0
		c.eachArc(func(source.Arc) { arcs++ })
		fmt.Fprintln(w, "p sp", c.nodeCount(), arcs)
		c.eachArc(func(a source.Arc) { writeDIMACSLine(w, 'a', a.From, a.To, a.Cost) })
		return nil
	})
}

// writeDIMACS writes the copies as a .gr file, with its .co beside it.
func (c roadCopies) writeDIMACS(path string) error {
	return errors.Join(c.writeArcs(path), writeLines(strings.TrimSuffix(path, ".gr")+".co", func(w *bufio.Writer) error {
		fmt.Fprintln(w, "p aux sp co", c.nodeCount())
		_, err := c.ReadNetwork(context.Background(), source.NetworkSink{
			Arcs: func([]source.Arc) error { return nil },
			Nodes: func(nodes []source.Node) error {
				for _, n := range nodes {
					writeDIMACSLine(w, 'v', n.ID, int64(math.Round(n.At[0]*1e6)), int64(math.Round(n.At[1]*1e6)))
				}
				return nil
			},
		})
		return err
	}))
}

// writeLines leaves the errors of writing to Flush, which returns the first.
func writeLines(path string, write func(*bufio.Writer) error) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	w := bufio.NewWriterSize(file, 1<<20)
	return errors.Join(write(w), w.Flush(), file.Close())
}

func writeDIMACSLine(w *bufio.Writer, kind byte, numbers ...int64) {
	line := append(w.AvailableBuffer(), kind)
	for _, number := range numbers {
		line = strconv.AppendInt(append(line, ' '), number, 10)
	}
	_, _ = w.Write(append(line, '\n'))
}
