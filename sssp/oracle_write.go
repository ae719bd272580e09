package sssp

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/graph"
	"github.com/tinquery/tinquery/internal/column"
)

// The entries in a block of an oracle. The head of a label fits the least.
const (
	leastEntries, defaultEntries, mostEntries = 128, 2048, 1 << 16
	// layersPerBlock is 1/τ.
	layersPerBlock = 4
)

func validEntries(n int) bool { return n >= leastEntries && n <= mostEntries && n&(n-1) == 0 }

// writeOracle holds nothing that grows faster than the hierarchy does.
func (h *Hierarchy) writeOracle(ctx context.Context, w *blocking.Writer, name string, g *graph.Graph, opts Options) (blocks int, err error) {
	head := header{nodes: int(h.nodes()), entries: opts.entries()}
	if !validEntries(head.entries) {
		return 0, fmt.Errorf("the entries of a block are a power of two from %d to %d, not %d", leastEntries, mostEntries, head.entries)
	}
	if opts.Fields < 0 || opts.Fields > 0 && opts.Payload == nil {
		return 0, errors.New("the oracle's fields need a payload")
	}
	payloads := h.payloads(opts)
	room := func() error {
		if err := w.Room(h.oracleBytes(head, payloads)); err != nil {
			return fmt.Errorf("the oracle of %d nodes cannot be built: %w; make room, or build without the oracle", h.nodes(), err)
		}
		return nil
	}
	head.symmetric = isSymmetric(g)
	if err := room(); err != nil {
		return 0, err
	}
	m, err := h.customise(ctx, g, opts.Labelled)
	if err != nil {
		return 0, err
	}
	defer m.free()
	head.symmetric, head.freeCycles = m.symmetric, m.freeCycles
	if head.wide, err = m.needsWide(ctx, head); err == nil && head.wide {
		err = room()
	}
	if err != nil {
		return 0, err
	}

	directory := w.Section(name)
	directory.SetHeader(head.encode())
	var labelStarts []uint64
	grove := newGrove(h, payloads, opts, len(m.sides()))
	for _, s := range m.sides() {
		labels, trees, entrances := w.Section(labelSection(name, s)), w.Section(treeSection(name, s)), w.Section(entranceSection(name, s))
		// A label has the same size on both sides, and so the same start.
		if labelStarts, err = m.writeTapes(ctx, labels, s, head); err != nil {
			return 0, err
		}
		if !head.wide {
			fronts := w.Section(frontSection(name, s))
			if err := m.writeFronts(ctx, fronts, s, head, payloads, labelStarts); err != nil {
				return 0, err
			}
			blocks += fronts.Len()
		}
		if err := grove.write(ctx, trees, entrances, h.adjacency(g, s)); err != nil {
			return 0, err
		}
		blocks += labels.Len() + trees.Len() + entrances.Len()
	}
	for start := 0; start < head.nodes; start += head.entries {
		end := min(start+head.entries, head.nodes)
		if _, err := directory.Append(column.Append(nil, labelStarts[start:end], grove.starts[start:end])); err != nil {
			return 0, err
		}
	}
	return blocks + directory.Len(), nil
}

// writeTapes returns where each node's label starts. A label that does not fit
// the rest of a block starts a new one.
func (m *metric) writeTapes(ctx context.Context, section *blocking.SectionWriter, s side, head header) ([]uint64, error) {
	starts, size := make([]uint64, m.nodes()), head.labelBytes()
	var block, record []byte
	flush := func() (err error) {
		if len(block) > 0 {
			_, err = section.Append(block)
			block = block[:0]
		}
		return err
	}
	err := m.eachLabel(ctx, s, head, func(d *draft) error {
		record = binary.LittleEndian.AppendUint64(record[:0], uint64(m.depth[d.rank]+1)|uint64(len(d.stairs))<<32)
		record = m.appendStairs(record, d)
		if len(record) > size {
			return errors.New("the ranks are not those of a contraction, so they cannot have an oracle")
		}
		record = d.appendCosts(record)
		for rest := record; len(rest) > 0; {
			if len(block)+len(rest) > size {
				if err := flush(); err != nil {
					return err
				}
			}
			if len(rest) == len(record) {
				starts[d.rank] = uint64(section.Len()*size + len(block))
			}
			n := min(len(rest), size)
			block, rest = append(block, rest[:n]...), rest[n:]
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return starts, flush()
}

// payloads holds the fields of a tree's entry for each rank: the rank, and then
// the caller's.
type payloads struct {
	values []uint64
	width  int
}

func (p payloads) of(v Rank) []uint64 { return p.values[int(v)*p.width:][:p.width] }

func (h *Hierarchy) payloads(opts Options) payloads {
	p := payloads{width: 1 + max(opts.Fields, 0)}
	p.values = make([]uint64, len(h.rank)*p.width)
	for v, rank := range h.rank {
		fields := p.of(rank)
		if fields[0] = uint64(rank); p.width > 1 && opts.Payload != nil {
			opts.Payload(graph.NodeID(v), fields[1:])
		}
	}
	return p
}
