// Package spill keeps the large arrays of a build in mapped temporary files, so
// that they are plain slices and yet no anonymous memory. Where memory is short the
// system pages them, so their users read them in order, or nearly so.
//
// Their elements have no pointers. As in package extmem, a failure unwinds the stack
// to [extmem.Catch].
package spill

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"unsafe"

	"github.com/tinquery/tinquery/internal/budget"
	"github.com/tinquery/tinquery/internal/extmem"
	"github.com/tinquery/tinquery/internal/scratch"
)

// A Pool is the memory budget and the temporary folder of one build. It owns the
// files of its slices, and is safe for many goroutines.
type Pool struct {
	ctx context.Context
	dir string
	// memory is the budget of the process. It is 0 in a pool that keeps every slice
	// on the heap.
	memory int64

	mu sync.Mutex
	// room is what [Make] may still take from the heap, and garbage what it has got
	// back since the last collection.
	room, garbage int64
	slices        map[unsafe.Pointer]*backing
	files         map[*backing]bool
	spaces        map[*extmem.Space]bool
	// failure is the first error of a list.
	failure error
	// most is the disk that [Pool.Room] last asked for, and what the work it was for.
	most int64
	what string
}

// backing is where a slice lies: in a file, or else on the heap.
type backing struct {
	file  *scratch.File
	unmap func()
	bytes int64
}

type poolKey struct{}

// Within runs work with a context that carries a pool, also through a source to the
// reader of a format. memory is the budget of the whole process, or 0 for the
// machine's. No slice of the pool may outlast the work.
func Within(ctx context.Context, dir string, memory int64, work func(context.Context) error) error {
	p := newPool(ctx)
	p.dir, p.memory = dir, budget.Resolve(memory)
	p.room = p.memory / 8
	// A bad folder fails before any long work.
	probe, err := p.create()
	if err != nil {
		return err
	}
	p.remove(probe)
	defer p.close()
	err = work(context.WithValue(ctx, poolKey{}, p))
	if _, told := errors.AsType[scratch.ShortageError](err); told || p.most == 0 || !errors.Is(err, scratch.ErrNoRoom) {
		return err
	}
	return fmt.Errorf("%w: %s needs up to %d MB in %s", err, p.what, p.most/1e6+1, p.dir)
}

// In returns the pool of a context. Without one, it returns a pool that keeps every
// slice on the heap.
func In(ctx context.Context) *Pool {
	if p, ok := ctx.Value(poolKey{}).(*Pool); ok {
		return p
	}
	return newPool(ctx)
}

func newPool(ctx context.Context) *Pool {
	return &Pool{ctx: ctx, slices: map[unsafe.Pointer]*backing{}, files: map[*backing]bool{}, spaces: map[*extmem.Space]bool{}}
}

// close removes all files.
func (p *Pool) close() {
	p.mu.Lock()
	defer p.mu.Unlock()
	for b := range p.files {
		p.remove(b)
	}
	for s := range p.spaces {
		s.Close()
	}
	clear(p.slices)
	clear(p.spaces)
}

func (p *Pool) remove(b *backing) {
	if b.unmap != nil {
		b.unmap()
	}
	_ = b.file.Close() // nothing in it is wanted
	delete(p.files, b)
}

// checkEvery is the number of steps between two looks at the context.
const checkEvery = 1 << 12

// Step unwinds if the context is done. It looks only at some of a loop's steps.
func (p *Pool) Step(step int) {
	if step%checkEvery == 0 {
		p.Check()
	}
}

// Check unwinds if the context is done.
func (p *Pool) Check() {
	if err := p.ctx.Err(); err != nil {
		extmem.Fail(err)
	}
}

// Reserve fails with [budget.ErrTooSmall] unless the budget has room for a fixed
// part, and for so many bytes of live data with their garbage. [Make] may have what
// is left. what is the subject of the message.
func (p *Pool) Reserve(fixed, live int64, what string) error {
	if p.memory == 0 {
		return nil
	}
	const livePercent = 70
	need := fixed + live*100/livePercent
	p.mu.Lock()
	defer p.mu.Unlock()
	p.room = (p.memory - need) * livePercent / 100
	for _, b := range p.slices {
		if b.file == nil {
			p.room -= b.bytes
		}
	}
	return budget.Need(p.memory, need, what)
}

// Room fails with [scratch.ErrNoRoom] unless the disk has room for the least bytes
// that are needed, those of the pool's files included. Its message asks for the most.
// It also reports the failure of a list, so a source can be counted to its end on a
// full disk. If it fails, no slice of the pool may be used again.
func (p *Pool) Room(least, most int64, what string) error {
	if p.memory == 0 {
		return nil
	}
	p.mu.Lock()
	failure, more := p.failure, least
	p.most, p.what = most, what
	for b := range p.files {
		more -= b.bytes
	}
	p.mu.Unlock()
	if failure == nil {
		failure = scratch.Room(p.dir, more)
	}
	if failure == nil {
		return nil
	}
	if p.close(); !errors.Is(failure, scratch.ErrNoRoom) {
		return failure
	}
	// The message counts as free what the pool has just given up.
	if err := scratch.Room(p.dir, most); err != nil {
		return fmt.Errorf("%s cannot be built: %w", what, err)
	}
	return failure
}

// Err returns the error of the context, or else a failure of a list that is not for
// want of room.
func (p *Pool) Err() error {
	if err := p.ctx.Err(); err != nil {
		return err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	if errors.Is(p.failure, scratch.ErrNoRoom) {
		return nil
	}
	return p.failure
}

// worthCollecting is the garbage for which a collection is forced.
const worthCollecting = 32 << 20

// Collect is told of about so many bytes that have become garbage. The next phase
// then reuses them, where the heap would otherwise grow to twice its live size.
func (p *Pool) Collect(bytes int64) {
	p.mu.Lock()
	p.garbage += bytes
	due := p.memory > 0 && p.garbage >= min(worthCollecting, p.memory/8)
	if due {
		p.garbage = 0
	}
	p.mu.Unlock()
	if due {
		runtime.GC()
	}
}

func (p *Pool) create() (*backing, error) {
	file, err := scratch.Create(p.dir)
	if err != nil {
		return nil, err
	}
	b := &backing{file: file}
	p.mu.Lock()
	defer p.mu.Unlock()
	p.files[b] = true
	return b, nil
}

func (p *Pool) write(b *backing, data []byte) error {
	n, err := b.file.Write(data)
	p.mu.Lock()
	defer p.mu.Unlock()
	b.bytes += int64(n)
	return err
}
