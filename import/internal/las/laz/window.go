package laz

import (
	"fmt"
	"io"

	"github.com/tinquery/tinquery/import/internal/file"
)

// windowSize is several times the most that any point can take.
const windowSize = 2 << 20

// window is a decoder whose data is a part of a stream.
type window struct {
	decoder
	stream   *file.Stream
	limit    int64 // in the stream
	perPoint int   // the most bytes that a point can take
}

func newWindow(s *file.Stream, e Extent) *window {
	// A symbol takes under 2 bytes, and a byte of a record at most two symbols.
	w := &window{stream: s, limit: e.End, perPoint: 4*e.RecordLength + 64}
	w.buf = make([]byte, min(windowSize, e.End-e.Start)+padding)
	return w
}

func (w *window) offset() int64 { return w.stream.Offset() - int64(w.end-w.pos) }

// slide refills a window that is half used, and returns how many points can be
// decoded before it must be called again, up to a batch.
func (w *window) slide() (int, error) {
	if unread := w.limit - w.stream.Offset(); unread > 0 && w.end-w.pos < windowSize/2 {
		w.pos, w.end = 0, copy(w.buf, w.buf[w.pos:w.end])
		n, err := io.ReadFull(w.stream, w.buf[w.end:][:min(unread, int64(len(w.buf)-padding-w.end))])
		if w.end += n; err != nil {
			return 0, fmt.Errorf("at byte %d: %w", w.stream.Offset(), err)
		}
	}
	if w.stream.Offset() == w.limit {
		return batchSize, nil
	}
	return min((w.end-w.pos)/w.perPoint, batchSize), nil
}
