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
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/noding"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/separator"
	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/sssp"
)

// Builder collects one source and writes its network.
type Builder struct {
	*job
	source source.Info
	lines  lineSet
	arcs   arcSet
	// fault is what was wrong with the source's content.
	fault error
}

// NewBuilder returns a builder that keeps to the [spill.Pool] of a context.
func NewBuilder(ctx context.Context, w *blocking.Writer, opts Options) *Builder {
	pool := spill.In(ctx)
	return &Builder{job: &job{Options: opts, pool: pool, output: w}, lines: newLineSet(pool), arcs: newArcSet(pool)}
}

// Read takes in the source. An error in its content is returned by
// [Builder.Write], since a source gives its name only at its end.
func (b *Builder) Read(ctx context.Context, src source.Network) (_ source.Info, err error) {
	b.source, err = src.ReadNetwork(ctx, source.NetworkSink{
		Line: func(line source.Line) error {
			if b.fault == nil {
				b.fault = b.lines.add(line)
			}
			return b.pool.Err()
		},
		Turn: func(turn source.Turn) error {
			if len(turn.Nodes) < 3 && b.fault == nil {
				b.fault = fmt.Errorf("a turn restriction has the nodes %v, and needs at least three", turn.Nodes)
			}
			b.lines.Turns.Add(turn)
			return b.pool.Err()
		},
		Barrier: func(node int64) error {
			b.lines.barriers.Add(node)
			return b.pool.Err()
		},
		Nodes: func(nodes []source.Node) error {
			b.arcs.nodes.Add(nodes...)
			b.arcs.unplaced = b.arcs.unplaced || slices.ContainsFunc(nodes, func(n source.Node) bool { return !n.Placed })
			return b.pool.Err()
		},
		Arcs: func(arcs []source.Arc) error {
			b.arcs.arcs.Add(arcs...)
			return b.pool.Err()
		},
		MoreCosts: func(costs []int64) error {
			b.arcs.more.Add(costs...)
			return b.pool.Err()
		},
		Expect:   b.expect,
		Progress: func(done, total int64) { b.Progress("reading", done, total) },
	})
	return b.source, err
}

// Options are the options of a [Builder].
type Options struct {
	Workers    int
	LabelBytes int
	Oracle     bool
	Noding     noding.Options
	// TerrainBytes is the size of the terrain, if [Builder.Write] will be given one.
	TerrainBytes int64
	Progress     func(phase string, done, total int64)
	// OneDisk says that the temporary files lie on the disk of the output.
	OneDisk bool
}

// Summary says what [Builder.Write] found.
type Summary struct {
	Info
	noding.Report
	// UnusableTurns counts the restrictions that routes do not obey.
	UnusableTurns int
	// Metres is the length of all roads, and OffTerrain that of those with no height.
	Metres, OffTerrain float64
	Notes              []string
}

func (s *Summary) note(format string, values ...any) {
	s.Notes = append(s.Notes, fmt.Sprintf(format, values...))
}

// Write writes the network's sections. It may be called once. ground, if set, gives
// the roads their heights.
func (b *Builder) Write(ctx context.Context, system crs.CRS, ground *Ground) (_ Summary, err error) {
	defer extmem.Catch(&err)
	job := b.job
	job.CRS, job.Ground = system, ground
	summary := Summary{Info: Info{CRS: system, LabelBytes: job.LabelBytes, Oracle: job.Oracle}}
	m, err := b.model(job, &summary)
	if err != nil {
		return Summary{}, err
	}
	info := &summary.Info
	info.Nodes, info.Ranks, info.Arcs, info.Edges = len(m.ids), m.nodes, m.arcs, len(m.edges)
	info.Placed, info.Lines, info.Metrics, info.Scale = m.at != nil, m.lines != nil, m.metrics, chooseScale(m.points)
	info.FirstID, info.DenseIDs = m.ids[0], m.denseIDs()
	for i, metric := range m.metrics {
		if metric.Name == "" || slices.Index(info.MetricNames(), metric.Name) != i {
			return Summary{}, fmt.Errorf("its costs are named %q; each needs a name of its own", info.MetricNames())
		}
	}
	hierarchy, err := m.contract(ctx, job, info)
	if err == nil {
		err = job.affordLinks(hierarchy)
	}
	if err != nil {
		return Summary{}, err
	}
	out := writer{Writer: job.output, Info: info, job: job, model: m, hierarchy: hierarchy}
	err = out.write(ctx)
	return summary, err
}

// contract also counts the components.
func (m *model) contract(ctx context.Context, job *job, info *Info) (*sssp.Hierarchy, error) {
	m.collect()
	job.Progress("finding components", 0, 2)
	g, err := m.graph(nil)
	if err != nil {
		return nil, err
	}
	job.Progress("finding components", 1, 2)
	if info.Components, info.StrongComponents, err = m.components(g); err != nil {
		return nil, err
	}
	m.collect()
	job.Progress("dissecting", 0, int64(m.nodes))
	order, err := separator.Dissect(ctx, g, separator.DissectOptions{
		Positions: m.plan(info.CRS, info.bound()), Workers: job.Workers,
		Progress: func(done, total int64) { job.Progress("dissecting", done, total) },
	})
	if err != nil {
		return nil, err
	}
	m.collect()
	job.Progress("contracting", 0, 1)
	defer m.collect()
	return sssp.Contract(ctx, g, order)
}

// model also fills in what the summary says of the source.
func (b *Builder) model(job *job, summary *Summary) (m *model, err error) {
	lines, arcs := &b.lines, &b.arcs
	named := spill.NewList[source.Node](b.pool)
	if lines.Lines() > 0 && !lines.hasIDs && arcs.arcs.Len() == 0 && !arcs.unplaced {
		named, arcs.nodes = arcs.nodes, named
	}
	switch {
	case b.fault != nil:
		return nil, b.fault
	case !lines.empty() && !arcs.empty():
		return nil, errors.New("it has both lines and a graph with ids; build a network from one kind")
	case lines.empty() && arcs.empty():
		return nil, errors.New("it has no lines and no arcs, so there is no network to build")
	case lines.Turns.Len()+lines.barriers.Len() > 0 && !lines.hasIDs:
		return nil, errors.New("it has turn restrictions or barriers, which need lines with ids for their vertices")
	case !lines.empty():
		return lines.model(&b.source, named, job, summary)
	case job.Noding != noding.Options{}:
		return nil, errors.New("it is a graph, whose arcs join by their ids; only lines can be joined at crossings and near misses")
	}
	if m, err = arcs.model(&b.source, job); err != nil {
		return nil, err
	}
	if len(m.at) > 0 {
		err = summary.setBounds(orb.MultiPoint(m.at).Bound())
	}
	if err == nil {
		err = m.survey(job, summary)
	}
	return m, err
}

// survey sums the lengths of the edges, and with a terrain gives them their heights.
func (m *model) survey(job *job, summary *Summary) error {
	for i := range m.edges {
		summary.Metres += m.edges[i].metres
	}
	if job.Ground == nil {
		return nil
	}
	defer job.Ground.Done()
	return m.drape(job, summary)
}

func (info *Info) setBounds(box orb.Bound) error {
	info.Bounds = [4]float64(slices.Concat(box.Min[:], box.Max[:]))
	return info.CRS.Check(box)
}

// writer writes a model that has been contracted.
type writer struct {
	*blocking.Writer
	*Info
	job       *job
	model     *model
	hierarchy *sssp.Hierarchy
	// byRank holds the node or copy of each rank.
	byRank     []graph.NodeID
	compressor compressor
}

func (w *writer) write(ctx context.Context) error {
	m := w.model
	m.arrange(w.hierarchy.Rank, func(done, total int64) { w.job.Progress("arranging", done, total) })
	m.collect()
	w.byRank = make([]graph.NodeID, w.Ranks)
	for v := range graph.NodeID(w.Ranks) {
		w.byRank[w.hierarchy.Rank(v)] = v
	}
	err := errors.Join(w.writeNodes(), w.writeIDs(), w.writeEdges(ctx))
	if err == nil && m.lines != nil && m.lines.IDs != nil {
		err = w.writeInner()
	}
	if err == nil && w.hasCopies() {
		err = w.writeTurns()
	}
	if err == nil && w.Lines {
		err = w.writeCold(ctx, streetSection, m.appendStreets)
	}
	if err == nil && m.marks != nil {
		err = w.writeCold(ctx, heightSection, m.appendProfiles)
	}
	if w.byRank = nil; m.lines != nil {
		m.lines.Paths.Free(m.pool)
	}
	if err == nil {
		err = w.writeMetrics(ctx, &w.job.Options)
	}
	if err != nil {
		return err
	}
	return w.writeHeader(w.Writer)
}
