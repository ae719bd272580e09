//go:build !purego

package pathquery

import (
	"math"

	"golang.org/x/sys/cpu"

	"github.com/tinquery/tinquery/internal/piece"
)

// vectors holds what the kernel needs. A vector is a [post].
type vectors struct {
	base, step, scale post
	ruler             ruler
	// pattern gives every station all but its spot.
	pattern Station
}

// crossStrideInVectors gives the bits of crossStride, if the processor can.
func (w *profiler) crossStrideInVectors(stations []Station) bool {
	p := w.stride.Piece
	v := vectors{
		base:    post{float64(p.Base.X), float64(p.Base.Y), float64(p.Base.Z), 0},
		step:    post{float64(p.Plan), float64(p.Plan), float64(p.Height), 0},
		scale:   post{2 * w.planScale, 2 * w.planScale, 2 * w.heightScale, 1},
		ruler:   w.ruler,
		pattern: Station{Segment: w.segment, Crossing: true, Key: w.key},
	}
	// The ruler has seen to it that x and y are exact as floats, and heights must be too.
	if !cpu.X86.HasAVX2 || !cpu.X86.HasFMA || math.Abs(v.base.z)+v.step.z*piece.MaxOffset >= 1<<53 {
		return false
	}
	crossAVX2(&v, &w.stride.Vertices[0], &stations[0], len(stations))
	return true
}

// crossAVX2 reads n+2 vertices, and 4 bytes beyond them.
//
//go:noescape
func crossAVX2(v *vectors, vertices *piece.Offset, stations *Station, n int)
