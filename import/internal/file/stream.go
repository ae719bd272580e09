package file

import (
	"bufio"
	"fmt"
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
	file     *File
	stored   stored
	release  func()        // of a temporary copy
	buffered *bufio.Reader // unless packed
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

// stored is a file as it lies on disk or in memory.
type stored interface {
	io.ReadSeeker
	io.ReaderAt
}

func (f *File) openStored() (stored, error) {
	switch {
	case f.member != nil:
		return f.member.archive.openStored()
	case f.content != nil:
		return io.NewSectionReader(f.content, 0, f.Size), nil
	}
	handle, err := os.Open(f.Path)
	if err != nil {
		return nil, plain(f.Path, err)
	}
	return handle, nil
}

// Open starts to read the file. The caller must close the stream.
func (f *File) Open(watch Watcher) (*Stream, error) {
	if watch == nil {
		watch = func(int) error { return nil }
	}
	if f.member != nil && f.member.flaw != nil {
		return nil, fmt.Errorf("%s: %w", f.Path, f.member.flaw)
	}
	stored, err := f.openStored()
	if err != nil {
		return nil, err
	}
	s := &Stream{file: f, stored: stored, watch: watch}
	switch {
	case f.member != nil:
		s.unzip = newUnzipper(io.NewSectionReader(stored, f.member.offset, f.member.packed), "zip", f.member.unpack, watch)
	case f.packing == gzipped:
		s.unzip = newUnzipper(stored, "gzip", gunzip, watch)
	case f.packing == bzipped:
		s.unzip = newUnzipper(stored, "bzip2", bunzip, watch)
	default:
		s.buffered = bufio.NewReaderSize(watched{stored, watch}, bufferSize)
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

// MoveTo sets the place of the next byte. To go back in packed data, it unpacks
// the file into a temporary one.
func (s *Stream) MoveTo(offset int64) error {
	gap := offset - s.offset
	switch {
	case gap == 0:
		return nil
	case gap > 0 && (s.unzip != nil || gap < bufferSize):
		_, err := io.CopyN(io.Discard, s, gap)
		return err
	case s.unzip != nil:
		if err := s.spool(); err != nil {
			return fmt.Errorf("the records are out of order, and unpacking them failed: %w", err)
		}
	}
	s.offset = offset
	s.buffered.Reset(watched{s.stored, s.watch})
	_, err := s.stored.Seek(offset, io.SeekStart)
	return err
}

// spool makes the stream read from an unpacked copy of its file.
func (s *Stream) spool() error {
	watch := s.watch
	whole, err := s.file.Open(func(int) error { return watch(0) })
	if err != nil {
		return err
	}
	defer whole.Close()
	temp, size, err := spool(whole, s.file.TempDir)
	if err != nil {
		return err
	}
	s.Close()
	*s = Stream{
		file: s.file, stored: io.NewSectionReader(temp, 0, size), release: func() { _ = temp.Close() },
		watch: whole.watch, buffered: bufio.NewReaderSize(nil, bufferSize),
	}
	return nil
}

// Finish reads what is left of packed data, since its checksum comes last.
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
	if s.release != nil {
		s.release()
	}
}
