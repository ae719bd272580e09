package main

import (
	"bufio"
	"encoding/binary"
	"errors"
	"iter"
	"math"
	"os"

	"github.com/tinquery/tinquery/source"
)

// writeLAS writes points to the centimetre as the ground of a LAS 1.2 file, in
// record format 1.
func writeLAS(path string, points iter.Seq[source.Point]) error {
	const headerSize, recordSize, ground = 227, 28, 2
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	le, out := binary.LittleEndian, bufio.NewWriterSize(f, 1<<20)
	header, record := make([]byte, headerSize), make([]byte, recordSize)
	_, _ = out.Write(header) // Flush reports the first error
	record[14], record[15] = 1<<3|1, ground
	var count uint32
	least, most := [3]float64{math.Inf(1), math.Inf(1), math.Inf(1)}, [3]float64{math.Inf(-1), math.Inf(-1), math.Inf(-1)}
	for p := range points {
		for i, v := range [3]float64{p.X, p.Y, p.Z} {
			le.PutUint32(record[4*i:], uint32(int32(math.Round(100*v))))
			least[i], most[i] = min(least[i], v), max(most[i], v)
		}
		_, _ = out.Write(record)
		count++
	}
	copy(header, "LASF")
	header[24], header[25], header[104] = 1, 2, 1
	le.PutUint16(header[94:], headerSize)
	le.PutUint32(header[96:], headerSize)
	le.PutUint16(header[105:], recordSize)
	le.PutUint32(header[107:], count)
	le.PutUint32(header[111:], count)
	for i := range 3 {
		le.PutUint64(header[131+8*i:], math.Float64bits(0.01))
		le.PutUint64(header[179+16*i:], math.Float64bits(most[i]))
		le.PutUint64(header[187+16*i:], math.Float64bits(least[i]))
	}
	flushed := out.Flush()
	_, err = f.WriteAt(header, 0)
	return errors.Join(flushed, err, f.Close())
}
