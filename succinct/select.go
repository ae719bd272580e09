package succinct

import "math/bits"

const (
	groupSize = 512
	// A group that spreads over more bits than this lists its positions, at a
	// cost of an eighth of the bits that it spans. Any other group is found in
	// at most ten steps of binary search. So select takes constant time.
	sparseSpan = 1 << 18
)

// selectIndex finds the occurrences of one bit value, in groups of groupSize.
type selectIndex struct {
	// starts holds the position of each group's first occurrence, then Len.
	starts []int
	// sparse holds all positions of the sparse groups, and is nil without any.
	sparse [][]int
}

// word returns word i with the occurrences of bit as ones.
func (v *BitVector) word(i, bit int) uint64 {
	if bit == 1 {
		return v.words[i]
	}
	if tail := v.n - 64*i; tail < 64 {
		return ^v.words[i] & (1<<tail - 1)
	}
	return ^v.words[i]
}

func (v *BitVector) indexSelect(bit int) selectIndex {
	var index selectIndex
	seen := 0
	for i := range v.words {
		w := v.word(i, bit)
		count := bits.OnesCount64(w)
		if next := len(index.starts) * groupSize; next < seen+count {
			index.starts = append(index.starts, 64*i+selectInWord(w, next-seen))
		}
		seen += count
	}
	index.starts = append(index.starts, v.n)
	for group := range len(index.starts) - 1 {
		from, to := index.starts[group], index.starts[group+1]
		if to-from <= sparseSpan {
			continue
		}
		if index.sparse == nil {
			index.sparse = make([][]int, len(index.starts))
		}
		for i := from / 64; 64*i < to; i++ {
			for w := v.word(i, bit); w != 0; w &= w - 1 {
				if at := 64*i + bits.TrailingZeros64(w); from <= at && at < to {
					index.sparse[group] = append(index.sparse[group], at)
				}
			}
		}
	}
	return index
}

// Select1 returns the position of the one that has k ones before it.
func (v *BitVector) Select1(k int) int { return v.find(1, k, v.Ones()) }

// Select0 returns the position of the zero that has k zeros before it.
func (v *BitVector) Select0(k int) int { return v.find(0, k, v.n-v.Ones()) }

func (v *BitVector) find(bit, k, total int) int {
	if uint(k) >= uint(total) {
		panic("succinct: index out of range")
	}
	index, group := &v.selects[bit], k/groupSize
	if index.sparse != nil && index.sparse[group] != nil {
		return index.sparse[group][k%groupSize]
	}
	before := func(block int) int {
		if bit == 1 {
			return v.ranks[block]
		}
		return block*bitsPerRank - v.ranks[block]
	}
	low, high := index.starts[group]/bitsPerRank, (index.starts[group+1]-1)/bitsPerRank
	for low < high {
		if mid := (low + high + 1) / 2; before(mid) <= k {
			low = mid
		} else {
			high = mid - 1
		}
	}
	k -= before(low)
	for i := low * wordsPerRank; ; i++ {
		w := v.word(i, bit)
		count := bits.OnesCount64(w)
		if k < count {
			return 64*i + selectInWord(w, k)
		}
		k -= count
	}
}

// selectInWord returns the position in w of the one that has k ones below it.
func selectInWord(w uint64, k int) int {
	at := 0
	for half := 32; half >= 8; half /= 2 {
		if count := bits.OnesCount64(w & (1<<half - 1)); k >= count {
			k, w, at = k-count, w>>half, at+half
		}
	}
	for range k {
		w &= w - 1
	}
	return at + bits.TrailingZeros64(w)
}
