// Package extmem is the toolbox for data larger than memory: streams, a merge
// sort and a priority queue of fixed-size records without pointers. It follows
// chapter 5 of Zeh, "I/O-Efficient Algorithms for Shortest Path Related
// Problems", and counts the block transfers in which that work states its
// bounds.
//
// No method returns an error. An algorithm that went on with a stream cut
// short would compute nonsense, so a failed transfer or a cancelled context
// unwinds the stack to [Catch], which each goroutine that uses a [Space] defers.
package extmem

import (
	"context"
	"errors"
	"fmt"
	"math/bits"
	"runtime"
	"sync"
	"sync/atomic"
	"unsafe"

	"github.com/tinquery/tinquery/internal/scratch"
)

const (
	minBlock = 1 << 10
	maxBlock = 256 << 10
)

// A Space is an amount of memory and one temporary file, which all its streams
// share block by block. It is safe for many goroutines.
//
// An eighth of the memory keeps the first blocks of streams off the disk.
// Every open reader, and every stream being written, holds one block. So
// sorters and queues may be given three quarters of the memory at a time.
type Space struct {
	ctx       context.Context
	dir       string
	memory    int64
	blockSize int
	resident  allowance
	transfers atomic.Int64
	asked     atomic.Int64

	mu      sync.Mutex
	file    *scratch.File // nil until a block is written
	slots   uint32        // the file's length in blocks
	vacant  []uint32
	buffers []*byte // each of one block, to be used again
}

// NewSpace returns a space of so many bytes of memory, with its file in dir.
func NewSpace(ctx context.Context, dir string, memory int64) *Space {
	s := &Space{ctx: ctx, dir: dir, memory: memory, blockSize: blockSizeFor(memory)}
	s.resident.Store(memory / 8 / int64(s.blockSize))
	return s
}

func blockSizeFor(memory int64) int {
	return 1 << (bits.Len64(uint64(min(max(memory/1024, minBlock), maxBlock))) - 1)
}

// MemoryFor returns the memory of a space whose file may reach so many bytes. The
// streams list their blocks in memory, at 4 bytes each, and those lists must not
// take more than a quarter of it.
func MemoryFor(disk int64) int64 {
	memory := int64(minBlock)
	for 4*(disk/int64(blockSizeFor(memory))) > memory/4 {
		memory *= 2
	}
	return memory
}

// Close removes the file. The space's streams can no longer be used.
func (s *Space) Close() {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file != nil {
		_ = s.file.Close() // nothing in it is wanted
	}
	s.buffers = nil
}

// Bind replaces the context, while nothing else uses the space.
func (s *Space) Bind(ctx context.Context) { s.ctx = ctx }

// Room unwinds to [Catch] unless the streams can grow to so many bytes in all.
func (s *Space) Room(bytes int64) {
	s.asked.Store(bytes)
	if bytes <= s.memory/8 {
		return
	}
	held := s.Disk()
	if err := scratch.Room(s.dir, bytes-held); err != nil && held >= 1e6 {
		Fail(fmt.Errorf("%w, both beside the %d MB that the work holds already", err, held/1e6))
	} else if err != nil {
		Fail(err)
	}
}

// Asked returns the bytes of the last call of Room.
func (s *Space) Asked() int64 { return s.asked.Load() }

// Memory returns the bytes that the space was given.
func (s *Space) Memory() int64 { return s.memory }

// BlockSize returns the bytes in a block.
func (s *Space) BlockSize() int { return s.blockSize }

// Transfers returns the number of blocks read and written so far.
func (s *Space) Transfers() int64 { return s.transfers.Load() }

// Disk returns the most bytes that the file has held.
func (s *Space) Disk() int64 {
	s.mu.Lock()
	defer s.mu.Unlock()
	return int64(s.slots) * int64(s.blockSize)
}

// Trim returns idle buffers to the heap, to make room for the caller's arrays.
func (s *Space) Trim() {
	s.mu.Lock()
	idle := len(s.buffers) * s.blockSize
	s.buffers = nil
	s.mu.Unlock()
	if idle >= 1<<20 && int64(idle) >= s.memory/8 {
		runtime.GC()
	}
}

// Check unwinds to [Catch] if the context is done.
func (s *Space) Check() {
	if err := s.ctx.Err(); err != nil {
		Fail(err)
	}
}

type failure struct{ err error }

// Fail unwinds to [Catch] with err.
func Fail(err error) { panic(failure{err}) }

// Catch is deferred to end the unwinding that a failure starts. It stores
// its error in *err.
func Catch(err *error) {
	switch r := recover().(type) {
	case nil:
	case failure:
		*err = r.err
	default:
		panic(r)
	}
}

// An allowance is a number of blocks that may stay in memory.
type allowance struct{ atomic.Int64 }

func (a *allowance) take() bool {
	if a.Add(-1) < 0 {
		a.Add(1)
		return false
	}
	return true
}

// SizeOf returns the bytes of a record.
func SizeOf[T any]() int {
	var v T
	return int(unsafe.Sizeof(v))
}

// BytesOf returns the memory of records, and no copy.
func BytesOf[T any](records []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(records))), len(records)*SizeOf[T]())
}

// newBlock returns an empty slice with room for a block of records.
func newBlock[T any](s *Space) []T {
	s.Check()
	s.mu.Lock()
	defer s.mu.Unlock()
	var p *byte
	if n := len(s.buffers); n > 0 {
		p, s.buffers = s.buffers[n-1], s.buffers[:n-1]
	} else {
		p = &make([]byte, s.blockSize)[0]
	}
	return unsafe.Slice((*T)(unsafe.Pointer(p)), s.blockSize/SizeOf[T]())[:0]
}

// freeBlock takes back what newBlock returned. A nil block is ignored.
func freeBlock[T any](s *Space, block []T) {
	if block == nil {
		return
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	s.buffers = append(s.buffers, (*byte)(unsafe.Pointer(unsafe.SliceData(block))))
}

// write stores up to a block of data, and returns its slot in the file.
func (s *Space) write(data []byte) uint32 {
	slot := s.occupy()
	s.writeAt(data, slot, 0)
	return slot
}

func (s *Space) writeAt(data []byte, slot uint32, offset int) {
	s.Check()
	s.transfers.Add(1)
	_, err := s.file.WriteAt(data, int64(slot)*int64(s.blockSize)+int64(offset))
	if errors.Is(err, scratch.ErrNoRoom) {
		// Something else may have taken the room that was asked for.
		s.Room(s.Asked())
		err = fmt.Errorf("%w: it needs more than %d MB", err, s.Disk()/1e6)
	}
	if err != nil {
		Fail(err)
	}
}

func (s *Space) read(data []byte, slot uint32, offset int) {
	s.Check()
	s.transfers.Add(1)
	if _, err := s.file.ReadAt(data, int64(slot)*int64(s.blockSize)+int64(offset)); err != nil {
		Fail(err)
	}
}

func (s *Space) occupy() (slot uint32) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.file == nil {
		file, err := scratch.Create(s.dir)
		if err != nil {
			Fail(err)
		}
		s.file = file
	}
	if n := len(s.vacant); n > 0 {
		slot, s.vacant = s.vacant[n-1], s.vacant[:n-1]
		return slot
	}
	s.slots++
	return s.slots - 1
}

func (s *Space) vacate(slots ...uint32) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.vacant = append(s.vacant, slots...)
}
