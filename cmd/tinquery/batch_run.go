package main

import (
	"context"
	"errors"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/internal/feature"
	"github.com/tinquery/tinquery/internal/table"
)

const (
	// A parcel holds about parcelTime of work: one row of slow queries, so that all
	// workers get some, or so many quick ones that handing it on costs nothing.
	parcelTime                      = time.Millisecond
	mostParcelRows, mostParcelBytes = 4096, 256 << 10
	// parcelsPerWorker bounds the rows that are read and not yet written.
	parcelsPerWorker = 4
	// For soloTime, one parcel is answered after the other. So the block loads of a
	// short batch are those of one worker.
	soloTime = 20 * time.Millisecond
)

// parcel is some rows that follow each other, and their answers.
type parcel struct {
	// text holds the fields of all rows, each of which stops at its entry of ends.
	text []byte
	ends []int32
	// faults has for each row why it cannot be asked, or nil.
	faults []error

	// done is closed when out is set, and failure if the batch cannot go on after it.
	done    chan struct{}
	out     []byte
	failure error
}

var errEmptyRow = errors.New("the row is empty")

// worker answers parcels, through a batch and a query of its own.
type worker struct {
	*batch
	answer         rowQuery
	values, blanks []feature.Value
}

func (w *worker) do(ctx context.Context, p *parcel) {
	out, values, row := feature.Row{Bytes: p.out[:0]}, w.values, w.row
	start, ends := int32(0), p.ends
	for _, err := range p.faults {
		for i, end := range ends[:len(row)] {
			row[i], start = p.text[start:end], end
		}
		if ends, w.err = ends[len(row):], nil; err == nil {
			values, err = w.answer(ctx, values[:0])
		}
		// A damaged file is no fault of the row, and no later answer is safe.
		if err != nil && (ctx.Err() != nil || errors.Is(err, engine.ErrDamaged)) {
			p.failure = err
			break
		}
		if out.AddFields(row); err != nil {
			out.Add(w.blanks...)
			out.Add(feature.Text(err.Error()))
		} else {
			out.Add(values...)
			out.Add(feature.Value{})
		}
		out.End()
	}
	p.out, w.values = out.Bytes, values
}

// line is the way of a batch's parcels: from one reader, through any worker, to one
// writer, and back. The writer gets them in the reader's order.
type line struct {
	free, toWorkers, toWriter chan *parcel
	// rows is the size that the last answers suggest for a parcel.
	rows atomic.Int64
}

// runWorkers writes the answers to all rows. It does not wait for a read that is
// under way when it fails, since the input may never end.
func runWorkers(ctx context.Context, reader *table.Reader, workers []*worker, w io.Writer) error {
	var running sync.WaitGroup
	defer running.Wait()
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	parcels := parcelsPerWorker * len(workers)
	l := &line{free: make(chan *parcel, parcels), toWorkers: make(chan *parcel, parcels), toWriter: make(chan *parcel, parcels)}
	for range parcels {
		l.free <- new(parcel)
	}
	for _, worker := range workers {
		running.Go(func() { l.work(ctx, worker) })
	}
	go l.read(ctx, reader)
	for p := receive(ctx, l.toWriter); p != nil; p = receive(ctx, l.toWriter) {
		if receive(ctx, p.done); ctx.Err() != nil {
			break
		}
		if _, err := w.Write(p.out); err != nil || p.failure != nil {
			return errors.Join(p.failure, err)
		}
		l.free <- p
	}
	return ctx.Err()
}

// receive returns the zero value if the channel is closed or the context is done.
func receive[T any](ctx context.Context, from <-chan T) (value T) {
	select {
	case value = <-from:
	case <-ctx.Done():
	}
	return value
}

func (l *line) work(ctx context.Context, w *worker) {
	// What is written for each row is allocated here, apart from other workers' memory.
	w.row = make([][]byte, len(w.header))
	for p := receive(ctx, l.toWorkers); p != nil; p = receive(ctx, l.toWorkers) {
		start := time.Now()
		w.do(ctx, p)
		// Growing by steps keeps a few quick rows among slow ones from misleading.
		rows := int64(len(p.faults))
		l.rows.Store(min(rows*int64(parcelTime)/int64(time.Since(start)+1), 4*rows, mostParcelRows))
		close(p.done)
	}
}

// read sends on what it has whenever the input might make it wait.
func (l *line) read(ctx context.Context, reader *table.Reader) {
	defer close(l.toWriter)
	p, rows := <-l.free, 1
	var solo context.Context
	send := func() {
		if solo == nil {
			var over context.CancelFunc
			solo, over = context.WithCancel(ctx)
			time.AfterFunc(soloTime, over)
		}
		done := make(chan struct{})
		p.done = done
		l.toWorkers <- p
		l.toWriter <- p
		receive(solo, done)
		if p = receive(ctx, l.free); p != nil {
			p.text, p.ends, p.faults, rows = p.text[:0], p.ends[:0], p.faults[:0], int(l.rows.Load())
		}
	}
	add := func(row [][]byte, fault error) {
		if p == nil {
			return
		}
		for _, field := range row {
			p.text = append(p.text, field...)
			p.ends = append(p.ends, int32(len(p.text)))
		}
		if p.faults = append(p.faults, fault); len(p.faults) >= rows || len(p.text)+len(p.ends) >= mostParcelBytes {
			send()
		}
	}
	emptyRow := make([][]byte, reader.Width())
	addEmpty := func(n int) {
		for range n {
			add(emptyRow, errEmptyRow)
		}
	}
	reader.BeforeWaiting(func(emptyRows int) {
		if addEmpty(emptyRows); p != nil && len(p.faults) > 0 {
			send()
		}
	})
	for p != nil {
		row, err := reader.Next()
		if err == nil || errors.Is(err, table.ErrRow) {
			addEmpty(reader.EmptyRows())
			add(row, err)
		} else if p != nil {
			if !errors.Is(err, io.EOF) {
				p.failure = err
			}
			send()
			return
		}
	}
}
