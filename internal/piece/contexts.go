package piece

import "math/bits"

// context names one of a block's tables of frequencies.
type context uint8

const (
	// Lengths of runs, which alternate between two contexts.
	voidRuns context = 0
	cellRuns context = 2
	// The tables of columns and rows.
	gapSteps context = 4
	gapRests context = 5
	// far is for the coordinates of the vertices that are off a grid.
	far context = 6
	// named is for the index of a vertex that nothing predicts.
	named      context = 7
	squareRuns context = 8
	// Each of the others is the first of a range.
	fills   context = 9
	pivots          = fills + fillContexts
	plans           = pivots + pivotContexts
	heights         = plans + classes
	// sparseHeights is for the cells of a grid that lack some of their neighbours.
	sparseHeights = heights + classes
	contexts      = sparseHeights + classes
)

// A number is a token and raw bits. One below 8 is its own token. The token of any
// other gives its length and its second highest bit, and the lower bits are raw.
const (
	plainTokens = 8
	maxTokens   = 128
)

func tokenOf(v uint64) (token uint8, rawBits uint) {
	if v < plainTokens {
		return uint8(v), 0
	}
	n := uint(bits.Len64(v)) - 2
	return uint8(2*n + 2 + uint(v>>(n&63))), n
}

// tokenValue is the inverse of tokenOf: the number is top<<rawBits plus the raw bits.
func tokenValue(token int) (top, rawBits uint8) {
	if token < plainTokens {
		return uint8(token), 0
	}
	return uint8(2 + token&1), uint8(token/2 - 2)
}

// noise is a running mean of zigzagged residuals, in sixteenths. It spreads from
// vertex to vertex, and picks the context of the next residual.
type noise uint32

const (
	startNoise noise = 8 << 4
	classes          = 10
)

// class has a context for each half octave of noise. The last two serve all greater
// noise, with the low bits of the residual left raw.
func (n noise) class() (class context, shift uint) {
	length := uint(bits.Len32(uint32(n + 4)))
	half := 2*length - 8 + uint((n+4)>>((length-2)&31))
	shift = max(half/2, classes/2-1) - (classes/2 - 1)
	return context(half - 2*shift), shift
}

// after returns the noise at a vertex that has had a residual.
func (n noise) after(residual uint64) noise { return n - (n+3)/4 + noise(min(residual, 1<<23))*4 }
