package extmem

// A Cache gives random access to the records of a stream, through the pages
// that were used of late. Each page read or written counts as a block transfer.
type Cache[T any] struct {
	stream *Stream[T]
	// The last page of a block may have fewer than perPage records.
	perPage int64
	pages   []page[T]
	limit   int
	slots   map[int64]int // of each page, by its first record
	last    *page[T]
	hand    int
}

type page[T any] struct {
	from        int64
	records     []T
	used, dirty bool
}

// NewCache returns a cache of so many bytes, in pages of about pageBytes. The
// stream must not be used in any other way until the cache is closed.
func NewCache[T any](st *Stream[T], memory int64, pageBytes int) *Cache[T] {
	const overhead = 128
	perPage := min(max(int64(pageBytes/SizeOf[T]()), 1), st.per)
	limit := int(max(min(memory/(perPage*int64(SizeOf[T]())+overhead), 2*st.Len()/perPage+1), 1))
	return &Cache[T]{
		stream: st, perPage: perPage, limit: limit,
		pages: make([]page[T], 0, limit), slots: make(map[int64]int), last: new(page[T]),
	}
}

// From returns the records from i to the end of their page. They hold until the
// next call.
func (c *Cache[T]) From(i int64) []T {
	if uint64(i-c.last.from) >= uint64(len(c.last.records)) {
		c.turn(i)
	}
	return c.last.records[i-c.last.from:]
}

// Set changes a record.
func (c *Cache[T]) Set(i int64, v T) {
	c.From(i)[0] = v
	c.last.dirty = true
}

func (c *Cache[T]) turn(i int64) {
	st := c.stream
	from := i - i%st.per%c.perPage
	slot, ok := c.slots[from]
	if !ok {
		slot = c.vacancy()
		c.slots[from] = slot
		p := &c.pages[slot]
		n, _ := st.locate(from, min(from+c.perPage, st.Len()))
		p.from, p.records = from, p.records[:n]
		st.ReadAt(p.records, from)
	}
	c.last = &c.pages[slot]
	c.last.used = true
}

// vacancy returns a new page, or the next that has not been used since the hand
// last passed it.
func (c *Cache[T]) vacancy() int {
	if len(c.pages) < c.limit {
		c.pages = append(c.pages, page[T]{records: make([]T, c.perPage)})
		return len(c.pages) - 1
	}
	for {
		c.hand = (c.hand + 1) % len(c.pages)
		p := &c.pages[c.hand]
		if !p.used {
			c.store(p)
			delete(c.slots, p.from)
			return c.hand
		}
		p.used = false
	}
}

func (c *Cache[T]) store(p *page[T]) {
	if p.dirty {
		c.stream.WriteAt(p.records, p.from)
		p.dirty = false
	}
}

// Close writes the changes to the stream, and gives up the pages.
func (c *Cache[T]) Close() {
	for i := range c.pages {
		c.store(&c.pages[i])
	}
	c.pages, c.slots, c.last = nil, nil, nil
}
