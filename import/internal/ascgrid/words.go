package ascgrid

import (
	"errors"
	"fmt"
	"io"
)

// maxWord has room for the greatest float64 in full, with its decimals.
const maxWord = 400

// words splits text at white space. It keeps no line whole, since one line may
// hold a whole grid.
type words struct {
	r      io.Reader
	buf    []byte
	at     int
	err    error // that follows buf
	line   int
	lastCR bool
}

func newWords(r io.Reader) *words { return &words{r: r, buf: make([]byte, 0, 64<<10), line: 1} }

// parts also takes semicolons, which a spreadsheet puts between values.
func parts(b byte) bool { return b == ';' || b <= ' ' && b != 0 }

// next returns the next word, which is valid until the next call, or io.EOF.
func (w *words) next() ([]byte, error) {
	for {
		buf, start := w.buf, w.at
		for ; start < len(buf) && parts(buf[start]); start++ {
			if b := buf[start]; b == '\r' || b == '\n' && !w.lastCR {
				w.line++
			}
			w.lastCR = buf[start] == '\r'
		}
		end := start
		for end < len(buf) && !parts(buf[end]) {
			end++
		}
		switch {
		case end-start > maxWord:
			return nil, fmt.Errorf("%.40q... is too long for a number: part the values by spaces", buf[start:end])
		case end < len(buf) || end > start && errors.Is(w.err, io.EOF):
			w.at, w.lastCR = end, false
			return buf[start:end], nil
		case w.err != nil:
			w.at = start
			return nil, w.err
		}
		kept := copy(buf, buf[start:])
		n, err := w.r.Read(buf[kept:cap(buf)])
		w.buf, w.at, w.err = buf[:kept+n], 0, err
	}
}

// back makes the last word the next one.
func (w *words) back(word []byte) { w.at -= len(word) }
