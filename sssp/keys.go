package sssp

import (
	"context"
	"math/bits"
)

// keys is a metric while each of its costs shares a word with the arc's middle:
//
//	cost << shift | 0 for an arc of the graph, middle + 1, or dropped
//
// One minimum then settles both, with the tie rules of [metric.solve] and without
// a branch. The arcs that it keeps are the same.
type keys struct {
	*metric
	shift   uint
	dropped uint64
}

// noKey is the key of no path. The sum of two keys never wraps round.
const noKey = 1 << 62

// keysFor reports whether costs up to total fit in keys.
func keysFor(m *metric, total uint64) (k keys, fit bool) {
	shift := uint(bits.Len(uint(m.nodes()) + 1))
	return keys{m, shift, 1<<shift - 1}, total < noKey>>shift
}

func (k keys) solve(ctx context.Context) error {
	for i, cost := range k.cost {
		k.pool.Step(i)
		for s, c := range cost {
			k.cost[i][s] = min(c, noKey>>k.shift) << k.shift
		}
	}
	for v := range k.nodes() {
		if v%checkEvery == 0 && k.step(ctx) != nil {
			return ctx.Err()
		}
		k.bypass(v)
	}
	var uneven uint64
	for v := k.nodes(); v > 0; v-- {
		if v%checkEvery == 0 && k.step(ctx) != nil {
			return ctx.Err()
		}
		for _, key := range k.cost[k.first[v-1]:k.first[v]] {
			uneven |= key[rising] ^ key[falling]
			k.freeCycles = k.freeCycles || key[rising]|key[falling] <= k.dropped
		}
		k.prune(v - 1)
	}
	k.symmetric = uneven == 0
	for i := range k.cost {
		k.pool.Step(i)
		for s, key := range &k.cost[i] {
			// An arc with no path is not kept, so nothing reads its cost.
			k.cost[i][s], k.middle[i][s] = key>>k.shift, Rank(key&k.dropped)-1
			k.kept[i][s] = oneIf(key < noKey)&oneIf(key&k.dropped != k.dropped) != 0
		}
	}
	return nil
}

func (k keys) bypass(v Rank) {
	heads, all, first, costBits := k.heads, k.cost, k.first, ^k.dropped
	own, ownHeads := all[first[v]:first[v+1]], heads[first[v]:first[v+1]]
	for i := 0; i+1 < len(own); i++ {
		top := first[ownHeads[i]]
		in, out := own[i][falling]&costBits|uint64(v+1), own[i][rising]&costBits|uint64(v+1)
		for j := i + 1; j < len(own); j++ {
			for heads[top] != ownHeads[j] {
				top++
			}
			across := &all[top]
			across[rising] = min(across[rising], in+own[j][rising]&costBits)
			across[falling] = min(across[falling], out+own[j][falling]&costBits)
			top++
		}
	}
}

func (k keys) prune(v Rank) {
	heads, all, first, dropped := k.heads, k.cost, k.first, k.dropped
	own, ownHeads := all[first[v]:first[v+1]], heads[first[v]:first[v+1]]
	for i := 0; i+1 < len(own); i++ {
		top := first[ownHeads[i]]
		out, in := own[i][rising], own[i][falling]
		for j := i + 1; j < len(own); j++ {
			for heads[top] != ownHeads[j] {
				top++
			}
			up, down, high := all[top][rising]&^dropped, all[top][falling]&^dropped, &own[j]
			out, in = min(out, high[rising]+down|dropped), min(in, high[falling]+up|dropped)
			high[rising], high[falling] = min(high[rising], out+up|dropped), min(high[falling], in+down|dropped)
			top++
		}
		own[i] = [2]uint64{out, in}
	}
}
