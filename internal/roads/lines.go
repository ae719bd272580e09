package roads

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/tinquery/tinquery/internal/linework"
	"github.com/tinquery/tinquery/internal/noding"
	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

// lineSet collects a source of lines.
type lineSet struct {
	*linework.Writer
	barriers *spill.List[int64]
	// first is the first line, with no vertices. hasIDs says that it had ids for them.
	first  source.Line
	hasIDs bool
	// points counts the lines that are left out, since they have no two different
	// vertices.
	points int
}

func newLineSet(p *spill.Pool) lineSet {
	return lineSet{Writer: linework.NewWriter(p), barriers: spill.NewList[int64](p)}
}

func (s *lineSet) empty() bool { return s.Lines()+s.points == 0 }

func (s *lineSet) add(line source.Line) error {
	if err := checkLine(&line); err != nil {
		return fmt.Errorf("%s%w", featureOf(&line), err)
	}
	if !differ(line.Nodes) && (len(line.Nodes) > 0 || !differ(line.Path)) {
		s.points++
		return nil
	}
	if s.Lines() == 0 {
		s.first, s.hasIDs = source.Line{Feature: line.Feature, ID: strings.Clone(line.ID), Speed: line.Speed}, len(line.Nodes) > 0
	}
	switch first := &s.first; {
	case (len(line.Nodes) > 0) != s.hasIDs:
		return fmt.Errorf("only one of %s and %s has ids for its vertices; give them to all lines or to none", featureOf(first), featureOf(&line))
	case hasSpeed(&line) != hasSpeed(first):
		return fmt.Errorf("only one of %s and %s has a speed; give one to all lines or to none", featureOf(first), featureOf(&line))
	case s.Paths.Len()+len(line.Path) > linework.MaxPlaces:
		return errors.New("the lines of a network have at most 2,147,483,647 points; split the source")
	}
	s.Add(&line)
	return nil
}

func differ[T comparable](items []T) bool {
	return slices.ContainsFunc(items, func(item T) bool { return item != items[0] })
}

func featureOf(line *source.Line) string {
	if line.ID != "" {
		return fmt.Sprintf("feature %q", line.ID)
	}
	return fmt.Sprintf("feature %d", line.Feature)
}

// nameOf is featureOf for a line of a set.
func nameOf(lines *linework.Set, line int) string {
	id, _ := lines.Texts(line)
	return featureOf(&source.Line{Feature: lines.Lines[line].Feature, ID: string(id)})
}

// openWays says whether a line may be travelled forwards, and backwards.
func openWays(d source.Direction) [2]bool {
	return [2]bool{d != source.Backward, d != source.Forward}
}

func hasSpeed(line *source.Line) bool { return line.Speed != [2]float64{} }

// checkLine returns an error whose text follows the feature's name.
func checkLine(line *source.Line) error {
	switch {
	case line.Direction > source.Backward:
		return fmt.Errorf(" has the direction %d, which package source does not define", line.Direction)
	case line.Structure > source.Ferry:
		return fmt.Errorf(" has the structure %d, which package source does not define", line.Structure)
	case len(line.Nodes) > 0 && len(line.Nodes) != len(line.Path):
		return fmt.Errorf(" has %d ids for %d vertices; give each vertex one", len(line.Nodes), len(line.Path))
	}
	for i, p := range line.Path {
		if err := checkPoint(p); err != nil {
			return fmt.Errorf(", vertex %d: %w", i+1, err)
		}
	}
	for way, open := range openWays(line.Direction) {
		if speed := line.Speed[way]; open && hasSpeed(line) && !(speed > 0 && speed <= math.MaxFloat64) {
			return fmt.Errorf(" has the speed %v; a speed is a number above 0", speed)
		}
	}
	for _, cost := range line.Costs {
		if !(cost >= 0 && cost < 1<<63) {
			return fmt.Errorf(" has the cost %v; a cost is a number from 0 up to 9.2e18", cost)
		}
	}
	return nil
}

// model joins the lines, and makes their network. named holds ids for some positions,
// where the lines have none.
func (s *lineSet) model(src *source.Info, named *spill.List[source.Node], job *job, summary *Summary) (*model, error) {
	if s.Lines() == 0 {
		return nil, fmt.Errorf("none of its %d lines has two different vertices, so there is no network to build", s.points)
	} else if s.points > 0 {
		summary.note("Skipped %d of the lines, which have no length.", s.points)
	}
	least := census{lines: s.Lines(), points: s.Paths.Len(), extraBytes: s.ExtraBytes(), metrics: len(src.Costs) + 1 + oneIf(hasSpeed(&s.first))}
	if err := job.affordLines(least); err != nil {
		return nil, err
	}
	w := &web{Set: s.Seal(), job: job, barriers: s.barriers.Seal(), named: named.Seal()}
	err := summary.CRS.Check(w.Bound)
	if err != nil {
		return nil, err
	}
	counts, mended := least, false
	summary.Report, err = noding.Join(&summary.CRS, w.Set, job.Noding, noding.Work{
		Pool: job.pool, Progress: job.Progress,
		Afford: func(changes int) error {
			if err := w.findNodes(); err != nil {
				return err
			}
			mended = changes > 0
			w.count(&counts, changes)
			return job.afford(counts)
		},
	})
	if err == nil && mended {
		err = w.findNodes()
	}
	if err != nil {
		return nil, err
	} else if summary.Partial {
		summary.note("The lines are too tangled to count every crossing and near miss; there may be more.")
	}
	if err := summary.setBounds(w.Bound); err != nil {
		return nil, err
	}
	m, turns, err := w.model(&summary.CRS)
	if err != nil {
		return nil, err
	}
	summary.Mode, summary.Turns, summary.Barriers, summary.UnusableTurns = src.Mode, turns.Turns, turns.Barriers, turns.Unusable
	// The copies were estimated, on the high side but for the most intricate turns.
	counts.nodes, counts.copies, counts.edges, counts.arcs, counts.changes = len(m.ids), len(m.originals), len(m.edges), 0, 0
	for range m.moves(nil) {
		counts.arcs++
	}
	if err := job.affordMemory(counts); err != nil {
		return nil, err
	}
	if err := m.survey(job, summary); err != nil {
		return nil, err
	}
	return m, m.price(src, job, summary)
}
