package las

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/tinquery/tinquery/source"
)

// The header, little-endian, as far as it is used:
//
//	  0 "LASF"             104 point format        227 start of waveforms (1.3)
//	  6 global encoding    105 record length       235 start of EVLRs (1.4)
//	 24 version            107 32-bit count        243 count of EVLRs
//	 94 header size        131 scales              247 64-bit count
//	 96 start of points    155 offsets
//	100 count of VLRs      179 max x, min x, ...
const (
	headerSize10 = 227
	headerSize13 = 235
	headerSize14 = 375

	wktBit          = 1 << 4 // of the global encoding
	compressedBits  = 0xc0   // of the point format
	firstWideFormat = 6

	// maxMagnitude keeps coordinates finite, and their decimals few.
	maxMagnitude = 1e30
)

var le = binary.LittleEndian

// recordLengths are those of the point formats, without extra bytes.
var recordLengths = [...]int{20, 28, 26, 34, 57, 63, 30, 36, 38, 59, 67}

// Header is what a file says of itself.
type Header struct {
	// Major and Minor are the version of LAS.
	Major, Minor int
	// Format is the point format, from 0 to 10.
	Format int
	// RecordLength is the size of an uncompressed point, with its extra bytes.
	RecordLength     int
	Compressed, COPC bool
	// Count includes withheld points.
	Count    int64
	Min, Max source.Point
	// Scale and Offset are those of x, y and z, put on their decimals.
	Scale, Offset [3]float64

	start int64 // of the points
}

// Kind names the encoding, as in "LAZ 1.4 format 8".
func (h *Header) Kind() string {
	name := "LAS"
	if h.Compressed {
		name = "LAZ"
	}
	return fmt.Sprintf("%s %d.%d format %d", name, h.Major, h.Minor, h.Format)
}

// places are the parts of a header that only lead to other parts of the file.
type places struct {
	records, recordCount    int64
	extended, extendedCount int64
	waves                   int64
	wkt                     bool
}

func (h *Header) readHeader(in *input) (at places, err error) {
	b := make([]byte, headerSize14)
	err = in.fill(b[:headerSize10], 0, "the header")
	if b[0] != 0 && string(b[:4]) != Magic || err == nil && b[0] == 0 {
		return at, errors.New("not a LAS or LAZ file, which starts with " + Magic)
	}
	if err != nil {
		return at, err
	}
	h.Major, h.Minor = int(b[24]), int(b[25])
	if h.Major != 1 || h.Minor > 4 {
		return at, fmt.Errorf("LAS %d.%d is not read, only 1.0 to 1.4: convert the file with "+
			"`pdal translate %s plain.las --writers.las.minor_version=4`", h.Major, h.Minor, in.file.Path)
	}
	at.records, at.recordCount = int64(le.Uint16(b[94:])), int64(le.Uint32(b[100:]))
	h.start, h.Count = int64(le.Uint32(b[96:])), int64(le.Uint32(b[107:]))
	if at.records < headerSize10 || h.start < at.records || h.start > in.file.Capacity() {
		return at, fmt.Errorf("a header of %d bytes and points from byte %d do not fit the file: %s", at.records, h.start, copyAgain)
	}
	// Some writers give a later version the short header, so its size decides.
	if err := in.fill(b[headerSize10:min(at.records, headerSize14)], headerSize10, "the header"); err != nil {
		return at, err
	}
	if h.Minor >= 3 && at.records >= headerSize13 {
		at.waves = offsetAt(b[227:])
	}
	if h.Minor == 4 && at.records >= headerSize14 {
		at.extended, at.extendedCount = offsetAt(b[235:]), int64(le.Uint32(b[243:]))
		// Where the counts differ, the specification has the legacy one win,
		// but a writer may have let that one wrap round.
		if wide := offsetAt(b[247:]); h.Count == 0 || h.Count == wide&math.MaxUint32 {
			h.Count = wide
		}
	}
	h.Format, h.Compressed = int(b[104]&^compressedBits), b[104]&compressedBits != 0
	h.RecordLength = int(le.Uint16(b[105:]))
	at.wkt = h.Minor == 4 && (le.Uint16(b[6:])&wktBit != 0 || h.Format >= firstWideFormat)
	for i := range 3 {
		h.Scale[i], h.Offset[i] = floatAt(b[131+8*i:]), floatAt(b[155+8*i:])
	}
	h.Max = source.Point{X: floatAt(b[179:]), Y: floatAt(b[195:]), Z: floatAt(b[211:])}
	h.Min = source.Point{X: floatAt(b[187:]), Y: floatAt(b[203:]), Z: floatAt(b[219:])}
	return at, h.check()
}

func (h *Header) check() error {
	const wayOut = "the header is damaged; export the file again"
	if h.Format >= len(recordLengths) {
		return fmt.Errorf("point format %d at byte 104 is none of 0 to 10: %s", h.Format, wayOut)
	}
	if least := recordLengths[h.Format]; h.RecordLength < least {
		return fmt.Errorf("point format %d needs %d bytes a point, and byte 105 gives %d: %s", h.Format, least, h.RecordLength, wayOut)
	}
	for i, name := range "xyz" {
		if s := math.Abs(h.Scale[i]); !(s > 1/maxMagnitude && s < maxMagnitude && math.Abs(h.Offset[i]) < maxMagnitude) {
			return fmt.Errorf("the scale %g and offset %g of %c give no coordinates: %s", h.Scale[i], h.Offset[i], name, wayOut)
		}
	}
	return nil
}

func floatAt(b []byte) float64 { return math.Float64frombits(le.Uint64(b)) }

func offsetAt(b []byte) int64 { return int64(min(le.Uint64(b), math.MaxInt64)) }
