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
	maxContexts   = 64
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

// noise is a running mean of the levels of residuals, in sixteenths. A level is the token
// plus twice the shift, so it grows by two for each bit. Noise spreads from vertex to
// vertex, and picks the context of the next residual.
type noise uint32

const (
	classes  = 10
	maxShift = 48
)

// coding is how a residual is written: in which class of a range of contexts, and with
// how many more of its low bits raw than its token leaves.
type coding struct{ class, shift uint8 }

// codings has a class for each level. The last two serve all greater ones.
var codings = func() (table [256]coding) {
	for level := range table {
		shift := min(max(level/2-(classes/2-1), 0), maxShift)
		table[level] = coding{uint8(min(level-2*shift, classes-1)), uint8(shift)}
	}
	return table
}()

func (n noise) class() (class context, shift uint) {
	c := &codings[uint8((n+8)/16)]
	return context(c.class), uint(c.shift)
}

// after returns the noise at a vertex whose residuals have had two tokens, or one twice.
func (n noise) after(tokens uint8, shift uint) noise { return 3*n/4 + 2*noise(tokens) + 8*noise(shift) }
