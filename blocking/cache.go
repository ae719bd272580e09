package blocking

import (
	"slices"
	"sync"
)

// CacheLimit bounds the cache of a [Store]. A field that is zero sets no bound.
// The block loaded last is always kept.
type CacheLimit struct {
	Blocks int
	Bytes  int64
}

// entryOverhead is what the cache itself spends on a block, roughly.
const entryOverhead = 128

type cached interface {
	// spare reports whether the block was used since the last call.
	spare() bool
	evict()
}

type resident struct {
	block cached
	size  int64
}

// cache evicts by second chance: the oldest block goes, unless it was used
// since it was last the oldest.
type cache struct {
	limit CacheLimit
	mu    sync.Mutex
	queue []resident
	bytes int64
	// narrowed holds the limits on bytes that last for a while.
	narrowed []int64
}

// add reports whether it had to drop other blocks.
func (c *cache) add(block cached, size int64) (full bool) {
	size += entryOverhead
	c.mu.Lock()
	defer c.mu.Unlock()
	// Chances are limited, since other goroutines may keep using every block.
	for chances := len(c.queue); len(c.queue) > 0 && c.exceeded(size); chances-- {
		oldest := c.queue[0]
		c.queue[0], c.queue = resident{}, c.queue[1:]
		if chances > 0 && oldest.block.spare() {
			c.queue = append(c.queue, oldest)
			continue
		}
		oldest.block.evict()
		c.bytes, full = c.bytes-oldest.size, true
	}
	c.queue = append(c.queue, resident{block, size})
	c.bytes += size
	return full
}

// exceeded reports whether one more block of that size would pass a limit.
func (c *cache) exceeded(size int64) bool {
	return c.limit.Blocks > 0 && len(c.queue) >= c.limit.Blocks ||
		c.limit.Bytes > 0 && c.bytes+size > c.limit.Bytes ||
		len(c.narrowed) > 0 && c.bytes+size > slices.Min(c.narrowed)
}

func (c *cache) narrow(bytes int64) (restore func()) {
	defer c.clear()
	c.mu.Lock()
	defer c.mu.Unlock()
	c.narrowed = append(c.narrowed, bytes)
	return func() {
		c.mu.Lock()
		defer c.mu.Unlock()
		i := slices.Index(c.narrowed, bytes)
		c.narrowed = slices.Delete(c.narrowed, i, i+1)
	}
}

func (c *cache) clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	for _, r := range c.queue {
		r.block.evict()
	}
	c.queue, c.bytes = nil, 0
}
