package laz

import (
	"errors"
	"fmt"
	"io"
)

// The points start with the 8-byte place of the chunk table. A writer that
// cannot seek puts -1 there and the place at the end of the file, and one that
// is interrupted leaves it pointing at itself. The table has a version and a
// count of 4 bytes each, then, compressed, the bytes in each chunk, after its
// points if those vary.
const (
	placeSize = 8
	tableHead = 8
)

type chunk struct{ size, count uint32 }

var errBadTable = errors.New("is not valid")

func (c *Cloud) findTable(r io.ReaderAt) error {
	e := &c.extent
	at, err := placeAt(r, e.Start)
	if err != nil {
		return err
	}
	e.Start += placeSize
	atEnd := at == -1
	if atEnd {
		if at, err = placeAt(r, e.Size-placeSize); err != nil {
			return err
		}
	}
	switch {
	case at >= e.Start && at <= e.End-tableHead:
		err = c.readTable(r, at)
		if !atEnd || !errors.Is(err, errBadTable) { // or the last bytes only looked like a place
			return err
		}
	case !atEnd && at != 0 && at != e.Start-placeSize && at != e.End:
		return fmt.Errorf("the LAZ chunk table should be at byte %d, and the points end by byte %d: %s", at, e.End, copyAgain)
	}
	c.TableMissing = true
	if c.perChunk == 0 && c.compressor != inLayers {
		return errors.New("the LAZ chunks vary in size and their table is missing, so they cannot be found: export the file again")
	}
	return nil
}

func placeAt(r io.ReaderAt, at int64) (int64, error) {
	var b [placeSize]byte
	if _, err := r.ReadAt(b[:], at); err != nil {
		return 0, fmt.Errorf("at byte %d: %w", at, err)
	}
	return int64(le.Uint64(b[:])), nil
}

func (c *Cloud) readTable(r io.ReaderAt, at int64) error {
	e := &c.extent
	bad := func() error { return fmt.Errorf("the LAZ chunk table at byte %d %w: %s", at, errBadTable, copyAgain) }
	head, err := placeAt(r, at)
	if err != nil {
		return err
	}
	version, n := uint32(head), int64(uint64(head)>>32)
	if version != 0 || n > (at-e.Start)/4 {
		return bad()
	}
	const mostPerEntry = 16
	size := min(e.End-at-tableHead, mostPerEntry*(n+1))
	data, err := readPadded(io.NewSectionReader(r, at+tableHead, size), size)
	if err != nil {
		return err
	}

	var diffs corrector
	var countSize, sizeSize *model
	var entry chunk
	var chunks []chunk
	d, end, points := newDecoder(data), e.Start, int64(0)
	for range n {
		if c.perChunk == 0 {
			diff, _ := d.difference(&diffs, &countSize, 32)
			entry.count += uint32(diff)
		} else {
			entry.count = uint32(min(c.perChunk, e.Count-points))
		}
		diff, _ := d.difference(&diffs, &sizeSize, 32)
		entry.size += uint32(diff)
		end, points = end+int64(entry.size), points+int64(entry.count)
		if d.overrun() || end > at || entry.count > 0 && int(entry.size) < e.RecordLength {
			return bad()
		}
		chunks = append(chunks, entry)
	}
	// Some writers end with an empty chunk.
	if points != e.Count || c.perChunk > 0 && n-1 > e.Count/c.perChunk {
		return fmt.Errorf("the header claims %d points, which disagrees with the %d LAZ chunks in the table at byte %d: %s", e.Count, n, at, copyAgain)
	}
	c.chunks, e.End = chunks, end
	return nil
}

// readPadded reads n bytes for a decoder. It allocates no faster than they come.
func readPadded(r io.Reader, n int64) ([]byte, error) {
	const step = 4 << 20
	data := make([]byte, 0, min(n, step)+padding)
	for {
		from := len(data)
		data = data[:cap(data)-padding]
		if _, err := io.ReadFull(r, data[from:]); err != nil || int64(len(data)) == n {
			return data, err
		}
		data = append(make([]byte, 0, min(n, 2*int64(len(data)))+padding), data...)
	}
}
