package roads

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/separator"
	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/sssp"
)

// Builder collects one source and writes its network. The zero value is empty.
type Builder struct {
	lines lineSet
	arcs  arcSet
	// fault is what was wrong with the source's content.
	fault error
}

// Read takes in the source. An error in its content is returned by
// [Builder.Write], since a source gives its name only at its end.
func (b *Builder) Read(ctx context.Context, src source.Network, progress func(done, total int64)) (source.Info, error) {
	return src.ReadNetwork(ctx, source.NetworkSink{
		Line: func(line source.Line) error {
			if b.fault == nil {
				b.fault = b.lines.add(line)
			}
			return ctx.Err()
		},
		Nodes: func(nodes []source.Node) error {
			b.arcs.nodes = append(b.arcs.nodes, nodes...)
			return ctx.Err()
		},
		Arcs: func(arcs []source.Arc) error {
			b.arcs.arcs = append(b.arcs.arcs, arcs...)
			return ctx.Err()
		},
		Progress: progress,
	})
}

// Options are the options of [Builder.Write].
type Options struct {
	CRS        crs.CRS
	Workers    int
	LabelBytes int
	Progress   func(phase string, done, total int64)
}

// Summary says what [Builder.Write] found.
type Summary struct {
	Info
	Flaws
	// Skipped counts the lines that have no two different vertices.
	Skipped int
}

// Write writes the network's sections. It may be called once.
func (b *Builder) Write(ctx context.Context, w *blocking.Writer, opts Options) (Summary, error) {
	opts.Progress("joining", 0, 0)
	summary := Summary{Info: Info{CRS: opts.CRS}, Skipped: b.lines.points}
	m, err := b.model(ctx, &summary)
	if err != nil {
		return Summary{}, err
	}
	g, err := m.graph()
	if err != nil {
		return Summary{}, err
	}
	info := &summary.Info
	info.Nodes, info.Arcs, info.Edges, info.Placed = len(m.ids), m.arcs, len(m.edges), m.at != nil
	info.Metrics, info.Scale = []metricInfo{m.metric}, chooseScale(m.points)
	info.FirstID, info.DenseIDs = m.ids[0], m.denseIDs()
	_, info.Components = g.Components()
	var strong []graph.ComponentID
	strong, info.StrongComponents = g.StrongComponents()
	pieces := m.pieces(&info.CRS, strong, info.StrongComponents)

	order, err := separator.Dissect(ctx, g, separator.DissectOptions{
		Positions: m.plan(info.CRS, info.bound()), Workers: opts.Workers,
		Progress: func(done, total int64) { opts.Progress("dissecting", done, total) },
	})
	if err != nil {
		return Summary{}, err
	}
	opts.Progress("contracting", 0, 0)
	hierarchy, err := sssp.Contract(ctx, g, order)
	if err != nil {
		return Summary{}, err
	}
	out := writer{Writer: w, Info: info, model: m, hierarchy: hierarchy}
	if err := errors.Join(out.writeNodes(), out.writeIDs()); err != nil {
		return Summary{}, err
	}
	if err := out.writeEdges(ctx, pieces); err != nil {
		return Summary{}, err
	}
	opts.Progress("labelling", 0, 0)
	info.Blocks, err = hierarchy.Write(ctx, w, metricSection(m.metric.Name), g, sssp.Options{LabelBytes: opts.LabelBytes})
	if err == nil {
		err = out.writeHeader()
	}
	return summary, err
}

// model also sets the bounds and the flaws.
func (b *Builder) model(ctx context.Context, summary *Summary) (*model, error) {
	switch {
	case b.fault != nil:
		return nil, b.fault
	case b.lines.lines > 0 && !b.arcs.empty():
		return nil, errors.New("it has both lines and a graph with ids; build a network from one kind")
	case b.lines.lines == 0 && b.arcs.empty():
		return nil, errors.New("it has no lines and no arcs, so there is no network to build")
	case b.lines.lines == 0:
		m, err := b.arcs.model()
		if err != nil {
			return nil, err
		}
		return m, summary.setBounds(m.at)
	case len(b.lines.segments) == 0:
		return nil, fmt.Errorf("none of its %d lines has two different vertices, so there is no network to build", b.lines.lines)
	}
	lines := b.lines
	b.lines = lineSet{}
	lines.index()
	err := summary.setBounds(lines.vertices)
	if err != nil {
		return nil, err
	}
	if summary.Flaws, err = lines.flaws(ctx, &summary.CRS); err != nil {
		return nil, err
	}
	return lines.model(&summary.CRS, summary.bound())
}

func (info *Info) setBounds(points []orb.Point) error {
	if len(points) == 0 {
		return nil
	}
	box := orb.MultiPoint(points).Bound()
	info.Bounds = [4]float64(slices.Concat(box.Min[:], box.Max[:]))
	return info.CRS.Check(box)
}

// writer writes all that is not a metric's hierarchy.
type writer struct {
	*blocking.Writer
	*Info
	model     *model
	hierarchy *sssp.Hierarchy
}
