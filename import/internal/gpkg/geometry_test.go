package gpkg

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/tinquery/tinquery/import/internal/feature"
)

func little(value uint32) []byte { return binary.LittleEndian.AppendUint32(nil, value) }

func numbers(values ...float64) []byte {
	b, _ := binary.Append(nil, binary.LittleEndian, values)
	return b
}

func shape(code uint32, content ...[]byte) []byte {
	return slices.Concat([]byte{1}, little(code), slices.Concat(content...))
}

func blob(shape []byte) []byte { return append([]byte("GP\x00\x01\x00\x00\x00\x00"), shape...) }

func geometries() map[string][]byte {
	line := func(values ...float64) []byte { return shape(lineString, little(2), numbers(values...)) }
	face := shape(1000+triangle, little(1), little(4), numbers(0, 0, 1, 1, 0, 2, 0, 1, 3, 0, 0, 1))
	bigEndian, _ := binary.Append([]byte{0, 0, 0, 0, point}, binary.BigEndian, []float64{7, 8})
	return map[string][]byte{
		"[{1 2 3}] [{0 0 1}]":   shape(3000+point, numbers(1, 2, 3, 4)),
		"[{1 2 NaN}] [{0 0 1}]": shape(2000+point, numbers(1, 2, 4)),
		"[{1 2 5}] [{0 0 1}]":   shape(0xe0000000|point, little(4326), numbers(1, 2, 5, 4)),
		"[] []":                 shape(collection, little(3), shape(point, numbers(math.NaN(), math.NaN())), shape(lineString, little(0)), shape(polygon, little(0))),

		"[{7 8 NaN} {1 2 NaN} {3 4 NaN}] [{0 0 1} {1 1 3}]": shape(collection, little(2), bigEndian, line(1, 2, 3, 4)),
		"[{0 0 1} {1 0 2} {0 1 3} {0 0 1}] [{2 0 4}]":       shape(1000+tin, little(1), face),
		"[{1 2 NaN} {3 4 NaN} {5 6 NaN}] [{1 0 3}]":         shape(compoundCurve, little(2), line(1, 2, 3, 4), line(3, 4, 5, 6)),
		"[{1 2 NaN} {3 4 NaN}] [{2 0 2}]":                   shape(multiSurface, little(1), shape(curvePolygon, little(1), line(1, 2, 3, 4))),
	}
}

func TestGeometries(t *testing.T) {
	for want, shape := range geometries() {
		var f feature.Feature
		enveloped := slices.Concat([]byte("GP\x00\x05\x00\x00\x00\x00"), make([]byte, 48), shape)
		if err := decodeGeometry(enveloped, &f); err != nil || fmt.Sprint(f.Vertices, f.Parts) != want {
			t.Errorf("got %v %v, %v; want %s", f.Vertices, f.Parts, err, want)
		}
		for n := 1; n < len(enveloped); n++ {
			if decodeGeometry(enveloped[:n], &f) == nil {
				t.Errorf("%s is read from %d bytes", want, n)
			}
		}
	}
}

func TestBadGeometriesAreRefused(t *testing.T) {
	for want, shape := range map[string][]byte{
		"CircularString, and arcs are not read: turn them into lines with `ogr2ogr": shape(multiCurve, little(1), shape(circularString, little(3), make([]byte, 48))),

		"claims more":     shape(lineString, little(math.MaxUint32)),
		"unknown type 99": shape(99, little(0)),
		"lies at +Inf":    shape(point, numbers(math.Inf(1), 0)),
		"nest more":       bytes.Repeat(shape(collection, little(1)), 100),
	} {
		if err := decodeGeometry(blob(shape), &feature.Feature{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzGeometry(f *testing.F) {
	for _, shape := range geometries() {
		f.Add(blob(shape))
	}
	f.Fuzz(func(t *testing.T, content []byte) {
		var got feature.Feature
		if decodeGeometry(content, &got) != nil {
			return
		}
		end := 0
		for _, part := range got.Parts {
			if part.Start != end || part.End <= end {
				t.Fatalf("got the parts %v", got.Parts)
			}
			end = part.End
		}
		if end != len(got.Vertices) {
			t.Fatalf("the parts %v hold %d vertices", got.Parts, len(got.Vertices))
		}
	})
}
