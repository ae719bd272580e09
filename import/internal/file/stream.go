package file

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"os"
)

const bufferSize = 64 << 10

// Watcher is told of each so many stored bytes that are read, on the goroutine
// that reads the stream. An error from it ends the reading. It may be nil.
type Watcher func(bytes int) error

// Stream reads the unpacked content of a [File]. The errors of its methods do
// not name the file.
type Stream struct {
	stored   io.ReadSeeker
	buffered *bufio.Reader // unless gzipped
	unzip    *unzipper
	watch    Watcher
	offset   int64
}

type watched struct {
	r     io.Reader
	watch Watcher
}

func (w watched) Read(p []byte) (int, error) {
	n, err := w.r.Read(p)
	if stop := w.watch(n); stop != nil {
		return 0, stop
	}
	return n, err
}

// Open starts to read the file. The caller must close the stream.
func (f *File) Open(watch Watcher) (*Stream, error) {
	if watch == nil {
		watch = func(int) error { return nil }
	}
	s := &Stream{stored: bytes.NewReader(f.content), watch: watch}
	if f.content == nil {
		handle, err := os.Open(f.Path)
		if err != nil {
			return nil, plain(f.Path, err)
		}
		s.stored = handle
	}
	if f.gzipped {
		s.unzip = newUnzipper(s.stored, watch)
	} else {
		s.buffered = bufio.NewReaderSize(watched{s.stored, watch}, bufferSize)
	}
	return s, nil
}

// Read implements [io.Reader].
func (s *Stream) Read(p []byte) (n int, err error) {
	if s.unzip != nil {
		n, err = s.unzip.read(p)
	} else {
		n, err = s.buffered.Read(p)
	}
	s.offset += int64(n)
	return n, err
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
	s.buffered.Reset(watched{s.stored, s.watch})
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
	if s.unzip != nil {
		s.unzip.stop()
	}
	if closer, ok := s.stored.(io.Closer); ok {
		_ = closer.Close()
	}
}
