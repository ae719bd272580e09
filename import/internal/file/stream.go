package file

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"
)

const bufferSize = 64 << 10

// Watcher is told of each so many stored bytes that are read. An error from it
// ends the reading. It may be nil.
type Watcher func(bytes int) error

// Stream reads the unpacked content of a [File]. The errors of its methods do
// not name the file.
type Stream struct {
	stored   *watched
	buffered *bufio.Reader
	unzip    *gzip.Reader
	offset   int64
}

type watched struct {
	io.ReadSeeker
	watch Watcher
	err   error // from watch
}

func (w *watched) Read(p []byte) (int, error) {
	n, err := w.ReadSeeker.Read(p)
	if w.watch != nil && w.err == nil {
		w.err = w.watch(n)
	}
	if w.err != nil {
		return 0, w.err
	}
	return n, err
}

// Open starts to read the file.
func (f *File) Open(watch Watcher) (*Stream, error) {
	s := &Stream{stored: &watched{ReadSeeker: bytes.NewReader(f.content), watch: watch}}
	if f.content == nil {
		handle, err := os.Open(f.Path)
		if err != nil {
			return nil, plain(f.Path, err)
		}
		s.stored.ReadSeeker = handle
	}
	s.buffered = bufio.NewReaderSize(s.stored, bufferSize)
	if f.gzipped {
		var err error
		if s.unzip, err = gzip.NewReader(s.buffered); err != nil {
			s.Close()
			return nil, plain(f.Path, s.explain(err))
		}
	}
	return s, nil
}

// Read implements [io.Reader].
func (s *Stream) Read(p []byte) (n int, err error) {
	if s.unzip == nil {
		n, err = s.buffered.Read(p)
	} else if n, err = s.unzip.Read(p); err != nil && !errors.Is(err, io.EOF) {
		err = s.explain(err)
	}
	s.offset += int64(n)
	return n, err
}

func (s *Stream) explain(err error) error {
	switch {
	case s.stored.err != nil:
		return s.stored.err
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the gzip data is truncated: copy or download the file again")
	}
	return fmt.Errorf("the gzip data is damaged: %w", err)
}

// Offset returns the place of the next byte.
func (s *Stream) Offset() int64 { return s.offset }

// MoveTo sets the place of the next byte. Gzipped data can only be skipped.
func (s *Stream) MoveTo(offset int64) error {
	gap := offset - s.offset
	switch {
	case gap == 0:
		return nil
	case gap > 0 && (s.unzip != nil || gap < bufferSize):
		_, err := io.CopyN(io.Discard, s, gap)
		return err
	case s.unzip != nil:
		return errors.New("the records are out of order: gunzip the file first")
	}
	s.offset = offset
	s.buffered.Reset(s.stored)
	_, err := s.stored.Seek(offset, io.SeekStart)
	return err
}

// Finish reads what is left of gzipped data, since its checksum comes last.
func (s *Stream) Finish() error {
	if s.unzip == nil {
		return nil
	}
	_, err := io.Copy(io.Discard, s)
	return err
}

// Close releases the file. Nothing was written, so nothing can be lost.
func (s *Stream) Close() {
	if closer, ok := s.stored.ReadSeeker.(io.Closer); ok {
		_ = closer.Close()
	}
}
