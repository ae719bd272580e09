package roads

import (
	"fmt"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/noding"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
	"github.com/tinquery/tinquery/sssp"
)

// job is what a build runs within.
type job struct {
	Options
	CRS    crs.CRS
	Ground *Ground
	pool   *spill.Pool
	output *blocking.Writer
	// counts is what the disk was last asked for.
	counts census
}

// counter reports the steps of a phase, and unwinds if the context is done.
type counter struct {
	pool        *spill.Pool
	done, total int
	progress    func(done, total int64)
}

func (j *job) counter(phase string, total int) counter {
	j.Progress(phase, 0, int64(total))
	return counter{pool: j.pool, total: total, progress: func(done, total int64) { j.Progress(phase, done, total) }}
}

func (c *counter) step() {
	if c.done++; c.done%(1<<12) == 0 {
		c.pool.Check()
		c.progress(int64(min(c.done, c.total)), int64(c.total))
	}
}

// collect ends a phase, whose arrays are then garbage.
func (f *frame) collect() {
	const bytesPerNode = 64
	f.pool.Check()
	f.pool.Collect(bytesPerNode * int64(f.nodes))
}

// census holds the counts that decide what a network takes.
type census struct {
	// arcs counts those of the copies too, and spans the edges that are off the ground.
	nodes, copies, edges, arcs, spans, metrics int
	// links counts the arcs of the hierarchy, once it is made.
	links int
	// These are 0 for a graph.
	lines, points, changes int
	extraBytes             int64
}

func (c *census) subject() string {
	switch {
	case c.nodes > 0:
		return fmt.Sprintf("a network of %d nodes", c.nodes)
	case c.lines > 0:
		return fmt.Sprintf("a network of %d lines", c.lines)
	}
	return fmt.Sprintf("a network of %d arcs", c.arcs)
}

// The live bytes at the peak of a build, which is that of the dissection. Whatever
// follows the number of shortcuts is left out: it goes to files if it finds no room.
const (
	liveRankBytes, liveArcBytes = 100, 20
	// Of those, a new metric is spared this much.
	dissectionRankBytes, dissectionArcBytes = 40, 4
	// A copy also has its state in the automaton, and a span its entries in maps.
	liveCopyBytes, liveSpanBytes = 100, 400
	// An oracle adds its directory and its payloads, and a tree for each worker.
	liveOracleBytes, liveTreeBytes = 200, 40
)

// fixedBytes is the memory of the runtime, the readers and the compressor, and
// sectionBytes what a large section holds until the file is committed.
const fixedBytes, sectionBytes = 28 << 20, 1100 << 10

// memory returns the two parts of what [spill.Pool.Reserve] is asked for.
func (c *census) memory(opts *Options) (fixed, live int64) {
	const sections, sectionsPerMetric, fileBytesPerRank = 8, 6, 256
	ranks := int64(c.nodes + c.copies)
	fixed = fixedBytes + min(sectionBytes*int64(sections+sectionsPerMetric*c.metrics), fileBytesPerRank*ranks*int64(c.metrics)+16*int64(c.points))
	live = liveRankBytes*ranks + liveArcBytes*int64(c.arcs) + liveCopyBytes*int64(c.copies) + noding.ChangeBytes*int64(c.changes)
	if opts.Oracle {
		live += (liveOracleBytes + liveTreeBytes*int64(opts.Workers)) * ranks
	}
	if opts.TerrainBytes > 0 {
		live += liveSpanBytes * int64(c.spans)
	}
	return fixed, live
}

// disk returns the most that the temporary files take at one time, and about the size
// of the output without an oracle.
func (c *census) disk(opts *Options) (temporary, output int64) {
	// The hierarchy is counted as if none of it found room in memory. That of roads has
	// about two links for each arc.
	const pointBytes, lineBytes, nodeBytes, edgeBytes, costBytes, linkBytes = 64, 80, 40, 64, 32, 40
	ranks, points, metrics := int64(c.nodes+c.copies), int64(c.points), int64(c.metrics)
	temporary = pointBytes*points + lineBytes*int64(c.lines) + c.extraBytes + nodeBytes*ranks +
		(edgeBytes+costBytes*metrics)*int64(c.edges) + linkBytes*int64(max(c.links, 2*c.arcs))
	if opts.TerrainBytes > 0 {
		temporary += 32 * (points + int64(c.edges))
	}
	const emptyFileBytes, storedPointBytes, storedRankBytes, storedLinkBytes = 400_000, 8, 25, 8
	labels := int64(sssp.DefaultLabelBytes)
	if opts.LabelBytes != 0 {
		labels = min(max(int64(opts.LabelBytes), 0), labels)
	}
	extraLinks := int64(max(c.links-2*c.arcs, 0))
	return temporary, emptyFileBytes + opts.TerrainBytes + storedPointBytes*points + storedRankBytes*ranks +
		((storedRankBytes+labels)*ranks+storedLinkBytes*extraLinks)*metrics
}

// expect refuses what cannot fit, while the source is still being read.
func (b *Builder) expect(more source.NetworkSize) error {
	c := census{metrics: max(more.Costs, 1), extraBytes: more.TempBytes + b.lines.ExtraBytes()}
	if c.lines, c.points = b.lines.Lines()+more.Lines, b.lines.Paths.Len()+more.Points; c.lines > 0 {
		c.metrics = more.Costs + 2
		return b.affordLines(c)
	}
	c.nodes, c.arcs = b.arcs.nodes.Len()+more.Nodes, b.arcs.arcs.Len()+more.Arcs
	return b.affordArcs(c)
}

// affordLines is for lines that are not yet joined. They may have from no node to
// nothing but nodes.
func (j *job) affordLines(least census) error {
	most := least
	most.nodes, most.edges, most.arcs = least.points, least.points, 2*least.points
	return j.affordDisk(least, most)
}

// affordArcs is for arcs that are not yet paired, and whose nodes may be uncounted.
func (j *job) affordArcs(least census) error {
	most := least
	if least.edges, most.edges = least.arcs/2, least.arcs; least.nodes == 0 {
		most.nodes = 2 * least.arcs
	} else if err := j.affordMemory(most); err != nil {
		return err
	}
	return j.affordDisk(least, most)
}

func (j *job) afford(c census) error {
	if err := j.affordMemory(c); err != nil {
		return err
	}
	return j.affordDisk(c, c)
}

func (j *job) affordMemory(c census) error {
	fixed, live := c.memory(&j.Options)
	return j.pool.Reserve(fixed, live, c.subject())
}

// affordDisk refuses a disk that is too small for the least that the counts may be,
// and then asks for the most.
func (j *job) affordDisk(least, most census) error {
	j.counts = least
	low, lowOutput := least.disk(&j.Options)
	high, highOutput := most.disk(&j.Options)
	if j.OneDisk {
		low, high = low+lowOutput, high+highOutput
	}
	if err := j.pool.Room(low, ample(high), least.subject()); err != nil {
		return err
	}
	return affordOutput(j.output, lowOutput, highOutput)
}

func affordOutput(w *blocking.Writer, least, most int64) error {
	if w.Room(least) != nil {
		return w.Room(ample(most))
	}
	return nil
}

// ample is the figure for an error. It must be enough after it is rounded, and after
// the empty output has taken its part.
func ample(bytes int64) int64 { return bytes + bytes/16 + 100_000 }

// affordLinks asks again where the hierarchy is far denser than that of roads, as a
// lattice's is.
func (j *job) affordLinks(h *sssp.Hierarchy) error {
	c := j.counts
	if c.links = h.Links(); c.links <= 3*c.arcs {
		return nil
	}
	return j.affordDisk(c, c)
}

// affordMetric asks for what [Network.WriteMetric] takes.
func (n *Network) affordMetric(pool *spill.Pool, w *blocking.Writer, opts *MetricOptions) error {
	const arcsPerCopy, changeBytes = 4, 400
	c := census{nodes: n.Nodes, copies: n.Ranks - n.Nodes, edges: n.Edges, metrics: len(n.Metrics) + 1}
	c.arcs = n.Arcs + arcsPerCopy*c.copies
	fixed, live := c.memory(&Options{Oracle: n.Oracle, Workers: opts.Workers})
	live -= dissectionRankBytes*int64(n.Ranks) + dissectionArcBytes*int64(c.arcs) + liveCopyBytes*int64(c.copies)
	what := "a metric of " + c.subject()
	// The cache of the old file has an eighth of the budget.
	if err := pool.Reserve(fixed*8/7, (live+changeBytes*int64(len(opts.Changes)))*8/7, what); err != nil {
		return err
	}
	c.metrics = 1
	temporary, output := c.disk(&Options{LabelBytes: n.LabelBytes})
	if output += n.store.Size(); opts.OneDisk {
		temporary += output
	}
	if err := pool.Room(temporary, ample(temporary), what); err != nil {
		return err
	}
	return affordOutput(w, output, output)
}
