// Package las streams the points of LAS 1.0 to 1.4, LAZ and COPC files.
//
// A terrain is read in three steps: [Open] each file, [Choose] the classes for
// all of them together, and [File.Read] each. [Selection.Report] then says what
// was kept.
package las

import (
	"errors"
	"fmt"
	"io"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/las/laz"
	"github.com/tinquery/tinquery/source"
)

// Magic starts every LAS and LAZ file.
const Magic = "LASF"

const (
	// plainBytes is how much of an uncompressed file is read at a time. It
	// holds at least one record of any length.
	plainBytes   = 128 << 10
	withheldFlag = 4
)

// File is a point cloud whose header has been read. It holds nothing open.
type File struct {
	Header
	// CRS is the coordinate system, as the file gives it.
	CRS CRS
	// Notes tell of flaws that the reader works round.
	Notes []string

	file   *file.File
	axes   [3]axis
	packed *laz.Cloud // nil unless there are compressed points
}

// Open reads all but the points, and checks that the file can hold them.
func Open(f *file.File) (*File, error) {
	in := &input{file: f}
	defer in.close()
	cloud := &File{file: f}
	if err := cloud.open(in); err != nil {
		return nil, fmt.Errorf("%s: %w", f.Path, err)
	}
	return cloud, nil
}

func (f *File) open(in *input) error {
	at, err := f.readHeader(in)
	if err != nil {
		return err
	}
	for i := range f.axes {
		f.axes[i], f.Scale[i], f.Offset[i] = newAxis(f.Scale[i], f.Offset[i])
	}
	var found records
	if err := found.read(in, shortRecord, at.records, f.start, at.recordCount); err != nil {
		return err
	}
	size := f.file.Capacity()
	// The length of gzipped data costs a pass, which plain points can do without.
	exact := size == f.file.Size || f.Compressed || at.extendedCount > 0
	if exact {
		if size, err = in.size(); err != nil {
			return err
		}
	}
	end := size
	if at.extendedCount > 0 {
		if end = at.extended; end < f.start || end > size {
			return fmt.Errorf("the header puts the extended records at byte %d, outside bytes %d to %d: %s", end, f.start, size, copyAgain)
		}
		if err := found.read(in, longRecord, end, size, at.extendedCount); err != nil {
			return err
		}
	}
	f.COPC, f.CRS = found.copc, found.crs(at.wkt)
	if f.Compressed {
		return f.openPacked(in, found.laszip, end, size)
	}
	room := max(end-f.start, 0) / int64(f.RecordLength)
	switch {
	case f.Count > room:
		return fmt.Errorf("the header claims %d points from byte %d, and the file has room for %d: %s", f.Count, f.start, room, copyAgain)
	case f.Count < room && exact && at.waves == 0: // waveforms may follow the points
		f.Notes = append(f.Notes, fmt.Sprintf("The header counts %d points and the file has room for %d; "+
			"if the rest are points, `lasinfo -repair` corrects the count.", f.Count, room))
	}
	return nil
}

func (f *File) openPacked(in *input, description []byte, end, size int64) (err error) {
	if description == nil {
		return errors.New("the points are marked as compressed, but no LASzip record says how: export the file again")
	}
	f.packed, err = laz.Open(in, laz.Extent{
		Description: description, Format: f.Format, RecordLength: f.RecordLength,
		Count: f.Count, Start: f.start, End: end, Size: size,
	})
	if errors.Is(err, laz.ErrUnsupported) {
		return fmt.Errorf("%w: convert the file with `laszip -i %s -o plain.las` or `pdal translate %[2]s plain.las`", err, f.file.Path)
	}
	if err == nil && f.packed.TableMissing {
		f.Notes = append(f.Notes, "The LAZ chunk table is missing, so the chunks are found by reading them.")
	}
	return err
}

// Read yields the selected points in file order, in batches that it reuses, and
// counts all points. It returns any error of yield unchanged.
func (f *File) Read(s Selection, watch file.Watcher, yield func([]source.Point) error) (Census, error) {
	var census Census
	var batch []source.Point
	err := f.each(watch, func(points []laz.Point) error {
		if len(batch) < len(points) {
			batch = make([]source.Point, len(points))
		}
		points = f.sift(points, &s.keep, &census)
		if len(points) == 0 {
			return nil
		}
		place(batch, points, &f.axes)
		return yield(batch[:len(points)])
	})
	return census, err
}

// Census counts the points by class.
func (f *File) Census(watch file.Watcher) (Census, error) { return f.Read(Selection{}, watch, nil) }

// sift counts points, and moves those to keep to the front.
func (f *File) sift(points []laz.Point, keep *[256]uint8, census *Census) []laz.Point {
	n := 0
	for _, p := range points {
		if f.Minor == 0 && f.Format < firstWideFormat {
			// LAS 1.0 has no flags: the class fills its byte.
			p.Class |= p.Flags << 5
		} else if p.Flags&withheldFlag != 0 {
			census.Withheld++
			continue
		}
		census.ByClass[p.Class]++
		points[n] = p
		n += int(keep[p.Class])
	}
	return points[:n]
}

// each yields every point as it is stored.
func (f *File) each(watch file.Watcher, yield func([]laz.Point) error) error {
	seen := &progress{watch: watch}
	stream, err := f.file.Open(seen.add)
	if err != nil {
		return err
	}
	defer stream.Close()
	var stop error
	pass := func(points []laz.Point) error {
		if f.file.Capacity() == f.file.Size {
			if err := seen.reach(stream.Offset()); err != nil {
				return err
			}
		}
		stop = yield(points)
		return stop
	}
	if f.packed != nil {
		err = f.packed.Decode(stream, pass)
	} else {
		err = f.eachPlain(stream, pass)
	}
	if err == nil {
		err = stream.Finish()
	}
	if err == nil {
		err = seen.reach(f.file.Size)
	}
	if err != nil && stop == nil {
		return fmt.Errorf("%s: %w", f.file.Path, err)
	}
	return stop
}

func (f *File) eachPlain(stream *file.Stream, yield func([]laz.Point) error) error {
	if f.Count == 0 {
		return nil
	}
	if err := stream.MoveTo(f.start); err != nil {
		return truncated(err, stream.Offset(), "before the points")
	}
	most := min(f.Count, int64(plainBytes/f.RecordLength))
	buf, points := make([]byte, int(most)*f.RecordLength), make([]laz.Point, most)
	for done := int64(0); done < f.Count; done += most {
		points = points[:min(most, f.Count-done)]
		if n, err := io.ReadFull(stream, buf[:len(points)*f.RecordLength]); err != nil {
			return truncated(err, stream.Offset(), fmt.Sprintf("in point %d of %d", done+int64(n/f.RecordLength)+1, f.Count))
		}
		laz.Unpack(points, buf, f.RecordLength, f.Format >= firstWideFormat)
		if err := yield(points); err != nil {
			return err
		}
	}
	return nil
}
