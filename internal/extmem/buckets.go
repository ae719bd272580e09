package extmem

import "context"

// NewBucketSpace is [NewSpace] for work that deals records into many streams at
// once. Its blocks stay small however much memory there is, and resident bytes of
// its streams stay off the disk.
func NewBucketSpace(ctx context.Context, dir string, memory, resident int64) *Space {
	const blockSize = 32 << 10
	s := &Space{ctx: ctx, dir: dir, memory: memory, blockSize: blockSize}
	s.resident.Store(resident / blockSize)
	return s
}

// Blocks passes on the remaining records, many at a time, until take returns false.
// It closes the reader.
func (r *Reader[T]) Blocks(take func([]T) bool) {
	for r.Peek() != nil && take(r.block[r.at:]) {
		r.at = len(r.block)
	}
	r.Close()
}
