package las

import (
	"errors"
	"fmt"
	"io"

	"github.com/tinquery/tinquery/import/internal/file"
)

const copyAgain = "it is truncated or damaged; copy or download it again"

// input reads at any place of a file. Gzipped data is opened again to go back.
type input struct {
	file   *file.File
	stream *file.Stream
}

func (in *input) moveTo(offset int64) (err error) {
	if in.stream == nil || offset < in.stream.Offset() {
		in.close()
		if in.stream, err = in.file.Open(nil); err != nil {
			return err
		}
	}
	return in.stream.MoveTo(offset)
}

// ReadAt implements [io.ReaderAt], for one goroutine.
func (in *input) ReadAt(p []byte, offset int64) (int, error) {
	if err := in.moveTo(offset); err != nil {
		return 0, err
	}
	n, err := io.ReadFull(in.stream, p)
	if errors.Is(err, io.ErrUnexpectedEOF) {
		err = io.EOF
	}
	return n, err
}

// fill reads all of p, which is the named part of the file.
func (in *input) fill(p []byte, offset int64, part string) error {
	n, err := in.ReadAt(p, offset)
	return truncated(err, offset+int64(n), "in "+part)
}

// size returns the length of the unpacked file.
func (in *input) size() (int64, error) {
	if in.file.Capacity() == in.file.Size {
		return in.file.Size, nil
	}
	err := in.stream.Finish()
	return in.stream.Offset(), err
}

func (in *input) close() {
	if in.stream != nil {
		in.stream.Close()
		in.stream = nil
	}
}

// truncated explains an early end of the file, and passes other errors on.
func truncated(err error, offset int64, where string) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return fmt.Errorf("the file has ended by byte %d, %s: %s", offset, where, copyAgain)
	}
	return err
}

// progress tells a watcher of skipped bytes too, so that it hears of the whole
// file once.
type progress struct {
	watch      file.Watcher
	read, told int64
}

func (p *progress) add(bytes int) error {
	p.read += int64(bytes)
	return p.reach(p.read)
}

func (p *progress) reach(offset int64) error {
	more := max(offset-p.told, 0)
	if p.told += more; p.watch == nil {
		return nil
	}
	return p.watch(int(more))
}
