package las

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
)

// A variable-length record starts with 2 reserved bytes, a user of 16, an id of
// 2, the length of its content, and a description of 32. The length has 2 bytes
// before the points, and 8 in the extended records after them.
const (
	shortRecord = 54
	longRecord  = 60

	// maxRecord bounds the records that are read. Others are skipped.
	maxRecord = 1 << 20
)

// CRS is a coordinate system as WKT or as GeoTIFF keys: never both, and neither
// if the file has none.
type CRS struct {
	WKT string

	// Keys is the key directory, which refers to Doubles and ASCII.
	Keys    []uint16
	Doubles []float64
	ASCII   string
}

// Equal reports whether two systems are written alike.
func (c CRS) Equal(other CRS) bool {
	return c.WKT == other.WKT && c.ASCII == other.ASCII && slices.Equal(c.Keys, other.Keys) && slices.Equal(c.Doubles, other.Doubles)
}

// records holds the content of the variable-length records that matter.
type records struct {
	wkt, liblasWKT       []byte
	keys, doubles, ascii []byte
	laszip               []byte
	copc                 bool
}

// read takes count records with headers of a size from between two places.
func (r *records) read(in *input, size, at, end, count int64) error {
	head := make([]byte, size)
	for i := range count {
		if at == end && size == shortRecord {
			break // some writers count a record that they leave out
		}
		part := fmt.Sprintf("variable-length record %d of %d", i+1, count)
		if size == longRecord {
			part = "extended " + part
		}
		if err := in.fill(head, at, part); err != nil {
			return err
		}
		length := int64(le.Uint16(head[20:]))
		if size == longRecord {
			length = offsetAt(head[20:])
		}
		if length > end-at-size {
			return fmt.Errorf("%s, at byte %d, claims %d bytes and must end by byte %d: %s", part, at, length, end, copyAgain)
		}
		if content := r.slot(text(head[2:18]), le.Uint16(head[18:])); content != nil && length > 0 {
			if length > maxRecord {
				return fmt.Errorf("%s, at byte %d, has %d bytes, and the limit is 1 MiB: export the file again", part, at, length)
			}
			*content = make([]byte, length)
			if err := in.fill(*content, at+size, part); err != nil {
				return err
			}
		}
		at += size + length
	}
	return nil
}

// slot returns where a record's content goes, or nil if it is not needed.
func (r *records) slot(user string, id uint16) *[]byte {
	const projection = "LASF_Projection"
	switch {
	case user == projection && id == 2112:
		return &r.wkt
	case user == "liblas" && id == 2112:
		return &r.liblasWKT
	case user == projection && id == 34735:
		return &r.keys
	case user == projection && id == 34736:
		return &r.doubles
	case user == projection && id == 34737:
		return &r.ascii
	case user == "laszip encoded" && id == 22204:
		return &r.laszip
	case user == "copc" && id == 1:
		r.copc = true
	}
	return nil
}

// crs returns the form that the header asks for, or else the other.
func (r *records) crs(preferWKT bool) CRS {
	wkt := text(r.wkt)
	if !strings.ContainsAny(wkt, "[(") { // writers leave "" or '' for none
		if wkt = text(r.liblasWKT); !strings.ContainsAny(wkt, "[(") {
			wkt = ""
		}
	}
	// A directory has 4 words of header, then 4 for each key.
	hasKeys := len(r.keys) >= 16 && le.Uint16(r.keys[6:]) > 0 && le.Uint16(r.keys[8:]) != 0
	if !hasKeys || preferWKT && wkt != "" {
		return CRS{WKT: wkt}
	}
	c := CRS{ASCII: string(r.ascii)}
	for b := r.keys; len(b) >= 2; b = b[2:] {
		c.Keys = append(c.Keys, le.Uint16(b))
	}
	for b := r.doubles; len(b) >= 8; b = b[8:] {
		c.Doubles = append(c.Doubles, floatAt(b))
	}
	return c
}

// text returns a string that a zero byte may end.
func text(b []byte) string {
	b, _, _ = bytes.Cut(b, []byte{0})
	return string(bytes.TrimSpace(b))
}
