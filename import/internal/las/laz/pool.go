package laz

import (
	"runtime"
	"sync"
	"unsafe"
)

const (
	batchSize = 4096

	// A job waits once it is batchesAhead batches ahead, which is more than the
	// usual chunk. No job starts while those under way may take over maxHeld bytes,
	// so the count of cores does not set the memory.
	batchesAhead = 16
	maxHeld      = 12 << 20
	maxJobs      = 16
	// modelBytes is about what a decoder's models take.
	modelBytes = 512 << 10
)

// job is a chunk to decode.
type job struct {
	place
	size, count int64
	open        func() chunkDecoder

	batches chan []Point
	sound   bool // set before batches is closed
}

// bytes is the most memory that the job takes.
func (j *job) bytes() int64 {
	return j.size + modelBytes + min(j.count+batchSize, (batchesAhead+1)*batchSize)*int64(unsafe.Sizeof(Point{}))
}

// pool decodes each job on a goroutine, and delivers their points in order.
type pool struct {
	yield func([]Point) error
	queue []*job
	held  int64
	// width starts at one job, as a caller may want only the first few points.
	width int

	free    chan []Point
	stopped chan struct{}
	running sync.WaitGroup
}

func newPool(yield func([]Point) error) *pool {
	return &pool{yield: yield, width: 1, free: make(chan []Point, maxJobs*batchesAhead), stopped: make(chan struct{})}
}

// add starts a job, and delivers earlier ones until there is room for another.
func (p *pool) add(j *job) error {
	j.batches = make(chan []Point, batchesAhead)
	p.queue, p.held = append(p.queue, j), p.held+j.bytes()
	p.running.Go(func() {
		j.sound = p.run(j)
		close(j.batches)
	})
	for len(p.queue) >= p.width || p.held > maxHeld {
		if err := p.deliver(); err != nil {
			return err
		}
		p.width = min(runtime.GOMAXPROCS(0)+2, maxJobs)
	}
	return nil
}

func (p *pool) run(j *job) bool {
	chunk := j.open()
	for left, from := j.count, 1; left > 0; from = 0 {
		var batch []Point
		select {
		case <-p.stopped:
			return false
		case batch = <-p.free:
		default:
			batch = make([]Point, batchSize)
		}
		batch = batch[:min(left, batchSize)]
		batch[0] = chunk.current()
		if !chunk.decode(batch[from:]) {
			return false
		}
		left -= int64(len(batch))
		select {
		case j.batches <- batch:
		case <-p.stopped:
			return false
		}
	}
	return chunk.exhausted()
}

func (p *pool) deliver() error {
	j := p.queue[0]
	p.queue[0] = nil
	p.queue, p.held = p.queue[1:], p.held-j.bytes()
	for batch := range j.batches {
		if err := p.yield(batch); err != nil {
			return err
		}
		select {
		case p.free <- batch:
		default:
		}
	}
	if !j.sound {
		return j.damaged()
	}
	return nil
}

func (p *pool) finish() error {
	for len(p.queue) > 0 {
		if err := p.deliver(); err != nil {
			return err
		}
	}
	return nil
}

// stop returns once every goroutine has ended.
func (p *pool) stop() {
	close(p.stopped)
	p.running.Wait()
}
