package table

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/tinquery/tinquery/internal/table/text"
)

// pause is the silence after which a writer is taken to wait for an answer.
const pause = 25 * time.Millisecond

// NewLiveReader is [NewReader] for a pipe or a terminal, whose writer may wait for
// what comes of each row. If r pauses before the sample is full, the lines so far
// settle the layout, provided that they have a row of numbers, or a header that
// suffices. suffices must not read rows.
func NewLiveReader(r io.Reader, name string, suffices func(*Reader) bool) (*Reader, error) {
	live := &liveInput{open: func() io.Reader { return text.Decode(r) }}
	var sample []byte
	for len(sample) < sampleSize {
		if !live.ready(pause) {
			lines := sample[:bytes.LastIndexAny(sample, "\r\n")+1]
			early, err := fromSample(name, sample, lines, live)
			if err == nil && early.header != nil && suffices(early) || hasNumbers(lines) {
				return early.listen(live), err
			}
		}
		sample = slices.Grow(sample, sampleSize)
		n, err := live.Read(sample[len(sample):cap(sample)])
		if sample = sample[:len(sample)+n]; errors.Is(err, io.EOF) {
			return fromSample(name, sample, sample, nil)
		} else if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
	}
	// The sample has the size that a file's would, unless its lines are very long.
	reader, err := fromSample(name, sample, sample[:bytes.LastIndexAny(sample[:sampleSize], "\r\n")+1], live)
	if err != nil || bytes.Count(sample, []byte{'\n'}) < fairSample {
		reader, err = newReader(io.MultiReader(bytes.NewReader(sample), live), name)
	}
	return reader.listen(live), err
}

// hasNumbers reports whether the last line looks more like a row than a title.
func hasNumbers(lines []byte) bool {
	body := bestReading(lines).body
	return len(body) > 0 && body[len(body)-1].numbers() >= min(2, len(body[len(body)-1].fields))
}

func (r *Reader) listen(live *liveInput) *Reader {
	if r != nil {
		r.live = live
	}
	return r
}

// BeforeWaiting sets what [Reader.Next] calls before it asks for more input. If a live
// input has paused after rows of empty fields, they are counted there, and not in
// [Reader.EmptyRows].
func (r *Reader) BeforeWaiting(notify func(emptyRows int)) { r.notify = notify }

// waiting is the input of a reader, after its sample.
type waiting struct {
	reader *Reader
	rest   io.Reader
}

func (w waiting) Read(p []byte) (int, error) {
	if r := w.reader; r.notify != nil {
		r.notify(0)
		if empty := r.empty + r.scanner.empty; empty > 0 && r.live != nil && !r.live.ready(pause) {
			r.empty, r.scanner.empty = 0, 0
			r.notify(empty)
		}
	}
	return w.rest.Read(p)
}

// liveInput is a reader that can tell whether a read would wait.
type liveInput struct {
	// open is called by the first read, since it may wait too.
	open func() io.Reader
	r    io.Reader
	// ahead is closed when a read in the background has set data and err.
	ahead chan struct{}
	data  []byte
	err   error
}

func (l *liveInput) ready(within time.Duration) bool {
	if l.ahead == nil {
		done := make(chan struct{})
		l.ahead = done
		go func() {
			defer close(done)
			if l.r == nil {
				l.r = l.open()
			}
			buffer := make([]byte, sampleSize)
			var n int
			n, l.err = l.r.Read(buffer)
			l.data = buffer[:n]
		}()
	}
	select {
	case <-l.ahead:
		return true
	case <-time.After(within):
		return false
	}
}

// Read comes after at least one call of ready.
func (l *liveInput) Read(p []byte) (int, error) {
	if l.ahead == nil {
		return l.r.Read(p)
	}
	<-l.ahead
	n := copy(p, l.data)
	if l.data = l.data[n:]; len(l.data) > 0 {
		return n, nil
	}
	if l.err == nil {
		l.ahead = nil
	}
	return n, l.err
}
