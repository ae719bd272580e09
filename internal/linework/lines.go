// Package linework holds the lines of a network out of core, and finds the vertices
// that they share. Its failures unwind as those of package spill do.
package linework

import (
	"iter"

	"github.com/tinquery/tinquery/internal/spill"
	"github.com/tinquery/tinquery/source"
)

// Line is what a source says of a line, apart from its vertices, texts and costs.
type Line struct {
	Feature   int64
	Speed     [2]float64
	Layer     int
	Direction source.Direction
	Structure source.Structure
	Local     bool

	// The id lies in the set's text from textStart to nameStart, and the name from
	// there to textEnd. Its costs lie from costStart to the next line's.
	textStart, nameStart, textEnd, costStart int
}

// Set is the lines of a source, with its turn restrictions.
type Set struct {
	Lines []Line
	Paths
	Turns

	text  []byte
	costs []float64
}

// Texts returns the id and the name of a line. They must not be changed.
func (s *Set) Texts(line int) (id, name []byte) {
	l := &s.Lines[line]
	return s.text[l.textStart:l.nameStart], s.text[l.nameStart:l.textEnd]
}

// Costs returns those of a line. They must not be changed.
func (s *Set) Costs(line int) []float64 {
	if line+1 == len(s.Lines) {
		return s.costs[s.Lines[line].costStart:]
	}
	return s.costs[s.Lines[line].costStart:s.Lines[line+1].costStart]
}

// Writer makes a [Set]. Only Seal unwinds.
type Writer struct {
	Paths *PathWriter
	Turns *TurnWriter

	lines *spill.List[Line]
	text  *spill.List[byte]
	costs *spill.List[float64]
}

// NewWriter returns a writer with no lines.
func NewWriter(p *spill.Pool) *Writer {
	return &Writer{NewPathWriter(p), NewTurnWriter(p), spill.NewList[Line](p), spill.NewList[byte](p), spill.NewList[float64](p)}
}

// Add adds a line. Either all have ids for their vertices, or none has.
func (w *Writer) Add(line *source.Line) {
	start := w.text.Len()
	w.text.Add([]byte(line.ID)...)
	w.text.Add([]byte(line.Name)...)
	w.lines.Add(Line{
		Feature: line.Feature, Speed: line.Speed, Layer: line.Layer, Direction: line.Direction, Structure: line.Structure, Local: line.Local,
		textStart: start, nameStart: start + len(line.ID), textEnd: w.text.Len(), costStart: w.costs.Len(),
	})
	w.costs.Add(line.Costs...)
	w.Paths.Add(line.Path, line.Nodes)
}

// Lines returns the number of lines so far.
func (w *Writer) Lines() int { return w.lines.Len() }

// ExtraBytes returns the size of the texts, costs and turns so far.
func (w *Writer) ExtraBytes() int64 {
	return int64(w.text.Len() + 8*w.costs.Len() + 8*w.Turns.nodes.Len() + 16*w.Turns.heads.Len())
}

// Seal returns the set, whose paths are not yet joined.
func (w *Writer) Seal() *Set {
	return &Set{Lines: w.lines.Seal(), Paths: w.Paths.Seal(), Turns: w.Turns.Seal(), text: w.text.Seal(), costs: w.costs.Seal()}
}

// Turns is a list of turn restrictions.
type Turns struct {
	heads []turnHead
	nodes []int64
}

type turnHead struct {
	end  int
	only bool
}

// CountTurns returns the number of turns, and of the nodes of all.
func (t *Turns) CountTurns() (turns, nodes int) { return len(t.heads), len(t.nodes) }

// Turn returns one of the turns, which must not be changed.
func (t *Turns) Turn(i int) source.Turn {
	start := 0
	if i > 0 {
		start = t.heads[i-1].end
	}
	return source.Turn{Nodes: t.nodes[start:t.heads[i].end], Only: t.heads[i].only}
}

// AllTurns yields the turns in order.
func (t *Turns) AllTurns() iter.Seq2[int, source.Turn] {
	return func(yield func(int, source.Turn) bool) {
		for i := range t.heads {
			if !yield(i, t.Turn(i)) {
				return
			}
		}
	}
}

// Free gives up the list's files.
func (t *Turns) Free(p *spill.Pool) {
	spill.Free(p, &t.heads)
	spill.Free(p, &t.nodes)
}

// TurnWriter makes [Turns].
type TurnWriter struct {
	heads *spill.List[turnHead]
	nodes *spill.List[int64]
}

// NewTurnWriter returns a writer with no turns.
func NewTurnWriter(p *spill.Pool) *TurnWriter {
	return &TurnWriter{spill.NewList[turnHead](p), spill.NewList[int64](p)}
}

// Add adds a turn.
func (w *TurnWriter) Add(turn source.Turn) {
	w.nodes.Add(turn.Nodes...)
	w.heads.Add(turnHead{w.nodes.Len(), turn.Only})
}

// Len returns the number of turns so far.
func (w *TurnWriter) Len() int { return w.heads.Len() }

// Seal returns the turns.
func (w *TurnWriter) Seal() Turns { return Turns{w.heads.Seal(), w.nodes.Seal()} }
