package file

import (
	"archive/zip"
	"bufio"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"slices"
	"strings"

	"github.com/klauspost/compress/flate"

	"github.com/tinquery/tinquery/internal/table/text"
)

const (
	// ZipMagic opens a zip archive.
	ZipMagic = "PK\x03\x04"

	maxMember = 64 << 30
	// localHeader is the size of what precedes each file's name and data.
	localHeader = 30
)

// member is the place of a file in a zip archive.
type member struct {
	archive  *File
	siblings map[string]*File // by their paths in lower case

	offset, packed, size int64
	deflated             bool
	checksum             uint32
	flaw                 error // that keeps it from being read
}

// Members returns the files of a zip archive, sorted by name. The path of each
// is that of the archive, a slash, and its name there.
func (f *File) Members() ([]*File, error) {
	if f.packing != unpacked || f.member != nil {
		return nil, fmt.Errorf("%s is an archive within an archive: unpack the outer one", f.Path)
	}
	stored, err := f.openStored()
	if err != nil {
		return nil, err
	}
	if closer, ok := stored.(io.Closer); ok {
		defer func() { _ = closer.Close() }()
	}
	// Nothing is written under a member's name, so no name is a danger.
	archive, err := zip.NewReader(stored, f.Size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, fmt.Errorf("%s: the list of files at the archive's end is missing or damaged (%w): copy or download it again", f.Path, err)
	}
	var files []*File
	siblings, room := map[string]*File{}, uint64(f.Size)
	for _, entry := range archive.File {
		name := strings.ReplaceAll(text.String([]byte(entry.Name)), `\`, "/")
		if strings.HasSuffix(name, "/") || strings.HasPrefix(name, "__MACOSX/") {
			continue
		}
		// Files that share their data could unpack to any size.
		offset, err := entry.DataOffset()
		if err != nil || entry.CompressedSize64 > room {
			return nil, fmt.Errorf("%s: the data of %.80q does not lie in the archive: copy or download it again", f.Path, name)
		}
		room -= entry.CompressedSize64
		m := &member{
			archive: f, siblings: siblings, offset: offset, packed: int64(entry.CompressedSize64),
			size: int64(min(entry.UncompressedSize64, maxMember)), deflated: entry.Method == zip.Deflate,
			checksum: entry.CRC32, flaw: flawOf(entry),
		}
		found := &File{Path: f.Path + "/" + name, Size: localHeader + m.packed, TempDir: f.TempDir, member: m}
		files, siblings[strings.ToLower(found.Path)] = append(files, found), found
	}
	slices.SortStableFunc(files, func(a, b *File) int { return strings.Compare(a.Path, b.Path) })
	return files, nil
}

func flawOf(entry *zip.File) error {
	const encrypted = 1
	switch {
	case entry.Flags&encrypted != 0:
		return errors.New("the file is encrypted: unpack it with `unzip`")
	case entry.Method != zip.Store && entry.Method != zip.Deflate:
		name := map[uint16]string{9: " (Deflate64)", 12: " (bzip2)", 14: " (LZMA)", 93: " (Zstandard)", 95: " (xz)"}[entry.Method]
		return fmt.Errorf("compression method %d%s is not supported: unpack the archive with `7z x`", entry.Method, name)
	case entry.UncompressedSize64 > maxMember:
		return fmt.Errorf("the file unpacks to %d bytes, and the limit in an archive is 64 GiB: unpack it with `unzip`", entry.UncompressedSize64)
	case entry.UncompressedSize64 > entry.CompressedSize64*maxInflation:
		return fmt.Errorf("the archive claims that %d bytes unpack to %d: copy or download it again", entry.CompressedSize64, entry.UncompressedSize64)
	}
	return nil
}

func (m *member) unpack(packed *bufio.Reader) (io.Reader, error) {
	c := &checked{r: packed, left: m.size, want: m.checksum}
	if m.deflated {
		c.r = flate.NewReader(packed)
	}
	return c, nil
}

// checked holds content to the size and the checksum that the archive gives it.
type checked struct {
	r         io.Reader
	left      int64
	sum, want uint32
}

func (c *checked) Read(p []byte) (int, error) {
	n, err := c.r.Read(p)
	c.left, c.sum = c.left-int64(n), crc32.Update(c.sum, crc32.IEEETable, p[:n])
	switch ended := errors.Is(err, io.EOF); {
	case c.left < 0:
		return 0, errors.New("it unpacks to more than its stated size")
	case ended && c.left > 0:
		return n, io.ErrUnexpectedEOF
	case ended && c.sum != c.want:
		return n, errors.New("its checksum is wrong")
	}
	return n, err
}
