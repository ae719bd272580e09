// Package tiling triangulates more points than memory holds, a tile at a time.
//
// [Deal] cuts the plane into tiles by a k-d tree, and keeps their points in a
// [Cloud]. A triangle of a tile's own triangulation is final if its circle lies
// within the tile, since no other tile has a point there. The vertices of the others
// lie along the tile's sides, the shores of lakes that reach them, and the hull. With
// a band of their neighbours they make the seams, which are triangulated as one. A
// [Job] is a tile's points with the far ones that the seams join them to, and its
// mesh has just the triangles of the one Delaunay triangulation of all points.
//
// Tiles depend on the set of points alone. Memory and workers only decide what goes
// to the disk, and how many tiles are in hand.
//
// Like those of package extmem, functions that return no error unwind to
// [extmem.Catch] when a transfer fails.
package tiling

import (
	"context"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/scratch"
)

// LeastMemory is the budget in which one worker gets through any tile.
const LeastMemory = 64 << 20

const (
	// baseMemory goes to the runtime, the file's writer and the first worker.
	baseMemory   = 48 << 20
	workerMemory = 32 << 20
)

// Space is the memory and the temporary files of a build. It is safe for many
// goroutines.
//
// Of the budget beyond the base, a quarter keeps streams off the disk, an eighth
// holds slices, an eighth the blocks that points are dealt into, and a quarter serves
// further workers. The rest is for garbage.
type Space struct {
	*extmem.Space
	// Beside is the part of the process's budget that the space was not given.
	Beside int64
	dir    string
	spare  int64
	// heap is how many more bytes of slices may be on the heap.
	heap atomic.Int64
}

// NewSpace returns a space for a process of so many bytes, with files in dir. Below
// [LeastMemory] it keeps all that it can on the disk.
func NewSpace(ctx context.Context, memory int64, dir string) *Space {
	spare := max(memory-baseMemory, 0)
	s := &Space{Space: extmem.NewBucketSpace(ctx, dir, max(memory/4, 1<<20), spare/4), dir: dir, spare: spare}
	s.heap.Store(spare / 8)
	return s
}

// Workers returns how many of the workers wanted have room for a tile each.
func (s *Space) Workers(wanted int) int {
	return int(max(min(int64(wanted), 1+s.spare/4/workerMemory), 1))
}

// buckets returns how many streams may be written at once.
func (s *Space) buckets() int {
	return int(min(s.spare/8+min(s.spare/2, 8<<20), 1<<30)) / s.BlockSize()
}

// Slice returns n zeros of a type without pointers, and the function that ends their
// use. They are on the heap while its share lasts, and otherwise in a mapped file.
func Slice[T any](s *Space, n int) (items []T, free func()) {
	size := int64(n) * int64(unsafe.Sizeof(items[0]))
	if s.heap.Add(-size) >= 0 || size == 0 {
		return make([]T, n), func() { s.heap.Add(size) }
	}
	s.heap.Add(size)
	data, free, err := scratch.Map(s.dir, int(size))
	if err != nil {
		extmem.Fail(err)
	}
	return unsafe.Slice((*T)(unsafe.Pointer(unsafe.SliceData(data))), n), free
}

// Parallel runs n jobs in order on some workers, and stops at an error or an
// unwinding. It returns the error of the first job that failed.
func Parallel(ctx context.Context, workers, n int, job func(worker, i int) error) error {
	var (
		next   atomic.Int64
		group  sync.WaitGroup
		mu     sync.Mutex
		first  error
		failed = n
	)
	run := func(worker, i int) (err error) {
		defer extmem.Catch(&err)
		if err := ctx.Err(); err != nil {
			return err
		}
		return job(worker, i)
	}
	for worker := range min(workers, n) {
		group.Go(func() {
			for i := int(next.Add(1) - 1); i < n; i = int(next.Add(1) - 1) {
				if err := run(worker, i); err != nil {
					next.Store(int64(n))
					mu.Lock()
					if i < failed {
						first, failed = err, i
					}
					mu.Unlock()
				}
			}
		})
	}
	group.Wait()
	return first
}
