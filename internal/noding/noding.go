// Package noding joins lines that meet without sharing a vertex, and counts the
// places where they still do.
//
// It only ever adds vertices to lines, so each keeps its name, speeds, direction
// and whole cost. Every choice is made by coordinates, so the order of the lines
// changes nothing. The lines and their index lie in the files of package spill, and
// only the changes are held in memory.
package noding

import (
	"errors"
	"fmt"
	"math"

	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/internal/linework"
	"github.com/tinquery/tinquery/internal/spill"
)

// nearMissMetres is the gap up to which a dead end counts as missing a road.
const nearMissMetres = 1.0

// passes bounds how often crossings are joined. A new vertex is rounded, which
// bends its segments, and they may then cross others.
const passes = 4

// Options say what [Join] mends.
type Options struct {
	// NodeCrossings joins lines of one level wherever they cross or touch.
	NodeCrossings bool
	// JoinWithin extends each dead end to the nearest other road, if that is within
	// so many metres.
	JoinWithin float64
}

// Report says what [Join] mended, and what it left.
type Report struct {
	// Crossings counts where lines of one level still cross with no shared vertex,
	// and NearMisses the dead ends still within a metre of another road.
	Crossings, NearMisses int
	// Separated counts where lines cross on different levels, which is no flaw.
	Separated int

	JoinedCrossings, JoinedEnds int

	// Partial says that the lines are too tangled to count all that is left.
	Partial bool
}

var errTangled = errors.New("too many of its lines lie near one another to join them; check the coordinates and their system, or join over a shorter distance")

// ChangeBytes is the memory that [Join] takes for each change.
const ChangeBytes = 500

// Work is what [Join] runs within.
type Work struct {
	Pool     *spill.Pool
	Progress func(phase string, done, total int64)
	// Afford is called when the lines are first joined, with about the number of
	// changes that are to come. Its error ends the work.
	Afford func(changes int) error
}

// Join joins the paths of lines, and mends them as the options ask. It always joins
// those that are cut at the antimeridian. A turn gains the new vertices that it runs
// over. On lines with ids, a new vertex gets a negative id below all others.
func Join(system *crs.CRS, lines *linework.Set, opts Options, work Work) (report Report, err error) {
	if !(opts.JoinWithin >= 0) || math.IsInf(opts.JoinWithin, 1) {
		return Report{}, fmt.Errorf("the distance within which dead ends are joined is %v; give metres, 0 or more", opts.JoinWithin)
	}
	n := &network{plane: newPlane(system, lines.Bound), Set: lines, pool: work.Pool, progress: work.Progress}
	n.closeSeam()
	n.join()
	if opts == (Options{}) {
		if err = work.Afford(0); err == nil {
			n.index()
		}
	} else {
		n.index()
		err = n.mendAll(opts, work.Afford, &report)
	}
	if err != nil {
		return Report{}, err
	}
	n.inspect(&report, detour*max(opts.JoinWithin, nearMissMetres))
	n.tree.free(n.pool)
	return report, nil
}

func (n *network) join() {
	n.Join(n.pool, func(done, total int64) { n.progress("joining", done, total) })
}

func (n *network) mendAll(opts Options, afford func(changes int) error, report *Report) (err error) {
	changes := 0
	if opts.NodeCrossings {
		n.meetings(func(m meeting) {
			if m.level {
				changes++
			}
		})
	}
	if opts.JoinWithin > 0 && !n.exhausted() {
		n.allow()
		n.gaps(opts.JoinWithin, detour*opts.JoinWithin, func(gap) { changes++ })
	}
	if n.exhausted() {
		return errTangled
	}
	if err = afford(changes); err != nil || changes == 0 {
		return err
	}
	if opts.NodeCrossings {
		report.JoinedCrossings, err = n.mendCrossings()
	}
	if err == nil && opts.JoinWithin > 0 {
		report.JoinedEnds, err = n.mend(n.joinEnds(opts.JoinWithin))
	}
	if err == nil && opts.NodeCrossings && report.JoinedEnds > 0 {
		// An extension may cross a line that it was not to end on.
		_, err = n.mendCrossings()
	}
	return err
}

// mend applies edits, and keeps the network up to date with its lines.
func (n *network) mend(e *edits, joined int) (int, error) {
	if n.exhausted() {
		return 0, errTangled
	}
	if !e.empty() {
		n.tree.free(n.pool)
		e.apply()
		n.pool.Collect(int64(joined) * ChangeBytes)
		n.join()
		n.index()
	}
	return joined, nil
}

// mendCrossings returns how many crossings the lines had.
func (n *network) mendCrossings() (int, error) {
	joined, err := n.mend(n.joinCrossings())
	for pass, more := 1, joined; err == nil && more > 0 && pass < passes; pass++ {
		more, err = n.mend(n.joinCrossings())
	}
	return joined, err
}

// inspect counts the flaws. A dead end that touches a road is a near miss, unless a
// way of at most round metres leads there.
func (n *network) inspect(report *Report, round float64) {
	n.allow()
	n.gaps(nearMissMetres, round, func(gap) { report.NearMisses++ })
	report.Partial = n.exhausted()
	n.allow()
	onLevel, apart := spill.NewBits(n.pool, len(n.Points)), spill.NewBits(n.pool, len(n.Points))
	n.meetings(func(m meeting) {
		switch {
		case m.vertex == none && m.level:
			report.Crossings++
		case m.vertex == none:
			report.Separated++
		case n.deadEnd(m.vertex) || m.twin != none && n.deadEnd(m.twin):
		case m.level:
			onLevel.Add(int(m.vertex))
		default:
			apart.Add(int(m.vertex))
		}
	})
	report.Crossings += onLevel.Len()
	report.Separated += apart.Len()
	report.Partial = report.Partial || n.exhausted()
	onLevel.Free(n.pool)
	apart.Free(n.pool)
}
