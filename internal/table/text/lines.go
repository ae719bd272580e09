package text

import (
	"bytes"
	"errors"
	"io"
)

// MaxLine is the length of the longest line, in bytes.
const MaxLine = 16 << 20

// ErrLongLine reports a line beyond [MaxLine].
var ErrLongLine = errors.New("the line is longer than the limit of 16 MiB")

// Lines reads lines that end in LF, CR LF or CR.
type Lines struct {
	r          io.Reader
	buf        []byte
	start, end int  // of what is unread
	searched   int  // bytes after start that hold no line end
	afterCR    bool // whether the last byte read was a CR
	number     int
	err        error
}

// NewLines returns a reader of the lines of r.
func NewLines(r io.Reader) *Lines { return &Lines{r: r, buf: make([]byte, 64<<10)} }

// Number returns the number of the last line read, from 1.
func (l *Lines) Number() int { return l.number }

// Next returns the next line without its end, or [io.EOF]. The line is valid
// until the next call.
func (l *Lines) Next() ([]byte, error) {
	for {
		unread := l.buf[l.start:l.end]
		if i := bytes.IndexByte(unread[l.searched:], '\n'); i >= 0 {
			length := l.searched + i
			l.start, l.searched = l.start+length+1, 0
			l.number++
			return unread[:length], nil
		}
		l.searched = len(unread)
		if l.err == nil {
			l.fill()
			continue
		}
		// DOS marks the end of a file with Ctrl-Z.
		last := bytes.TrimSuffix(unread, []byte{0x1a})
		if len(last) == 0 || !errors.Is(l.err, io.EOF) {
			return nil, l.err
		}
		l.start, l.searched = l.end, 0
		l.number++
		return last, nil
	}
}

func (l *Lines) fill() {
	if l.start > 0 {
		l.start, l.end = 0, copy(l.buf, l.buf[l.start:l.end])
	}
	if l.end >= MaxLine {
		l.err = ErrLongLine
		return
	}
	if l.end == len(l.buf) {
		l.buf = append(l.buf, make([]byte, len(l.buf))...)
	}
	var n int
	n, l.err = l.r.Read(l.buf[l.end:])
	l.end += l.unifyEnds(l.buf[l.end : l.end+n])
}

// unifyEnds rewrites every line end as LF, and returns the new length.
func (l *Lines) unifyEnds(chunk []byte) int {
	if !l.afterCR && bytes.IndexByte(chunk, '\r') < 0 {
		return len(chunk)
	}
	n, afterCR := 0, l.afterCR
	for _, b := range chunk {
		skip := afterCR && b == '\n'
		if afterCR = b == '\r'; afterCR {
			b = '\n'
		}
		if !skip {
			chunk[n] = b
			n++
		}
	}
	l.afterCR = afterCR
	return n
}
