package laz

import (
	"bytes"
	"os"
	"slices"
	"testing"

	"github.com/tinquery/tinquery/import/internal/file"
)

// Package las tests the decoding. Only chunks too large for a test take the
// window when there is a table, so this one is sent that way.
func TestWindowAgreesWithJobs(t *testing.T) {
	content, err := os.ReadFile("../testdata/format5_v2.laz")
	if err != nil {
		t.Fatal(err)
	}
	start, size := int64(le.Uint32(content[96:])), int64(len(content))
	cloud, err := Open(bytes.NewReader(content), Extent{
		Description: content[375+54 : start], Format: 5, RecordLength: 65, Count: 900, Start: start, End: size, Size: size,
	})
	if err != nil {
		t.Fatal(err)
	}
	read := func(decode func(*file.Stream, func([]Point) error) error) (all []Point, err error) {
		stream, err := file.InMemory("cloud.laz", content).Open(nil)
		if err != nil {
			return nil, err
		}
		defer stream.Close()
		err = decode(stream, func(batch []Point) error {
			all = append(all, batch...)
			return nil
		})
		return all, err
	}
	want, _ := read(cloud.Decode)
	if got, err := read(cloud.decodeInTurn); err != nil || len(got) != 900 || !slices.Equal(got, want) {
		t.Errorf("%d points differ from the %d of the jobs; error %v", len(got), len(want), err)
	}
	cloud.chunks[0].size++
	if _, err := read(cloud.decodeInTurn); err == nil {
		t.Error("a chunk may end before the table says")
	}
}
