package tin

import (
	"encoding/binary"
	"runtime"
	"slices"
	"sync"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/delaunay"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/locator"
	"github.com/tinquery/tinquery/internal/piece"
	"github.com/tinquery/tinquery/internal/tiling"
	"github.com/tinquery/tinquery/internal/wire"
)

// drafts are the blocks of one job, without the links that need the ids of all blocks.
// Each is sure to fit, whatever those ids are.
type drafts struct {
	// Plan is the tree of the cells, whose leaves count from 0.
	Plan locator.Plan
	// Data holds for each block, in varints:
	//
	//	body | number of border edges | runs of exits
	//
	// A run is an exit and its length, or farExit and the centroid beyond one edge,
	// counted from the last such.
	Data      []byte
	Uncovered int64
}

// An exit is the number of one of the job's blocks, or else one of these.
const (
	hullExit = -1
	farExit  = -2
)

// finish numbers the cells and fills the drafts. It returns a cell whose links may not
// fit, or -1.
func (c *cutter) finish() (full int) {
	for i, each := range c.cells {
		c.Plan[each.leaf].Value = int64(i)
	}
	c.Data, c.Uncovered = c.Data[:0], 0
	mesh := c.tile.Mesh
	for i, each := range c.cells {
		beyond := c.beyond[each.beyond[0]:][:each.beyond[1]]
		c.Data = binary.AppendUvarint(wire.AppendBytes(c.Data, c.bodies[each.body[0]:][:each.body[1]]), uint64(len(beyond)))
		exits := c.exits[:0]
		for _, twin := range beyond {
			exit := int64(hullExit)
			if twin != delaunay.Hull {
				if centroid := mesh.Centroid(twin.Triangle()); c.tile.Cell.Holds(centroid) {
					exit = c.Plan.Find(centroid)
				} else {
					exit = farExit
				}
			}
			exits = append(exits, exit)
		}
		var last Point
		runs, far := 0, 0
		for from, to := 0, 0; from < len(exits); from, runs = to, runs+1 {
			exit := exits[from]
			if c.Data, to = binary.AppendVarint(c.Data, exit), from+1; exit == farExit {
				centroid := mesh.Centroid(beyond[from].Triangle())
				c.Data = binary.AppendVarint(binary.AppendVarint(c.Data, centroid.X-last.X), centroid.Y-last.Y)
				last, far = centroid, far+1
				continue
			}
			for to < len(exits) && exits[to] == exit {
				to++
			}
			c.Data = binary.AppendUvarint(c.Data, uint64(to-from))
		}
		c.exits = exits
		exits = slices.Compact(exits)
		slices.Sort(exits)
		if each.body[1]+c.linksBound(len(beyond), runs, far+len(slices.Compact(exits))) > c.header.BlockSize {
			return i
		}
		if !each.covered {
			c.Uncovered++
		}
	}
	return -1
}

// finishBlocks passes on the blocks of a job, given the tree of all blocks and the id of
// the job's first.
func finishBlocks(data []byte, all locator.Plan, first int64, take func(block []byte) error) error {
	var links []piece.Link
	var block []byte
	for r := wire.NewReader(data); len(r.Rest()) > 0; {
		body, edges, last := r.Bytes(), int(r.Uvarint()), Point{}
		for links = links[:0]; len(links) < edges; {
			link, n := piece.Hull, uint64(1)
			switch exit := r.Varint(); exit {
			case farExit:
				last = Point{X: last.X + r.Varint(), Y: last.Y + r.Varint()}
				link = piece.Link(all.Find(last) + 1)
			case hullExit:
				n = r.Uvarint()
			default:
				link, n = piece.Link(first+exit+1), r.Uvarint()
			}
			for range n {
				links = append(links, link)
			}
		}
		block = piece.Finish(block[:0], body, links)
		if err := take(block); err != nil {
			return err
		}
	}
	return nil
}

// shelf keeps the drafts of all jobs, in whatever order they come.
type shelf struct {
	mu    sync.Mutex
	nodes *extmem.Stream[locator.Node]
	data  *extmem.Stream[byte]
	jobs  []shelved
}

type shelved struct {
	// nodes and data are the start and the length of a run in those streams.
	nodes, data [2]int64
	uncovered   int64
	counts      tally
}

func newShelf(space *extmem.Space) *shelf {
	return &shelf{nodes: extmem.NewStream[locator.Node](space), data: extmem.NewStream[byte](space)}
}

func (s *shelf) put(job int, d *drafts, counts tally) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.jobs = append(s.jobs, make([]shelved, max(job+1-len(s.jobs), 0))...)
	s.jobs[job] = shelved{[2]int64{s.nodes.Len(), int64(len(d.Plan))}, [2]int64{s.data.Len(), int64(len(d.Data))}, d.Uncovered, counts}
	s.nodes.AppendAll(d.Plan)
	s.data.AppendAll(d.Data)
}

// free gives back the drafts, so that all jobs can be put again.
func (s *shelf) free() {
	s.nodes.Free()
	s.data.Free()
}

// total adds up the jobs in their order, on which a sum of floats depends.
func (s *shelf) total() (all tally) {
	for _, job := range s.jobs {
		all.add(job.counts)
	}
	return all
}

func readRun[T any](s *extmem.Stream[T], run [2]int64, into []T) []T {
	into = slices.Grow(into[:0], int(run[1]))[:run[1]]
	s.ReadAt(into, run[0])
	return into
}

// link numbers the blocks on the shelf, given the tree of their jobs, and writes them and
// the locator. It returns their number.
func (b *builder) link(w *blocking.Writer, cells locator.Plan) (int, error) {
	s, h := b.shelf, b.header
	if err := w.Room(s.data.Len()); err != nil {
		return 0, err
	}
	if h.Points > 1<<18 {
		// The writer's buffers then take the place of the tiles', and add nothing to the peak.
		runtime.GC()
	}
	room, free := tiling.Slice[locator.Node](b.space, len(cells)+int(s.nodes.Len()))
	defer free()
	all, firsts := append(locator.Plan(room[:0]), cells...), make([]int64, len(s.jobs)+1)
	for i, job := range s.jobs {
		firsts[i+1] = firsts[i] + (job.nodes[1]+1)/2
		h.Uncovered += job.uncovered
	}
	var nodes locator.Plan
	for leaf, n := range cells {
		if n.Below() == 0 {
			nodes = readRun(s.nodes, s.jobs[n.Value].nodes, nodes)
			all.Graft(leaf, nodes, firsts[n.Value])
		}
	}

	pieces := w.Section(piecesSection)
	var data []byte
	for i, job := range s.jobs {
		b.opts.Progress("writing", int64(i), int64(len(s.jobs)))
		if err := b.ctx.Err(); err != nil {
			return 0, err
		}
		data = readRun(s.data, job.data, data)
		if err := finishBlocks(data, all, firsts[i], func(block []byte) error {
			_, err := pieces.Append(block)
			return err
		}); err != nil {
			return 0, err
		}
	}
	var err error
	h.LocatorDepth, err = locator.Write(w.Section(locatorSection), all, h.BlockSize)
	return pieces.Len(), err
}
