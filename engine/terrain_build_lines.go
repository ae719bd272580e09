package engine

import (
	"bufio"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/internal/spool"
	"github.com/tinquery/tinquery/source"
)

// lineStore holds the lines of a source until the terrain's system is known, each as the
// number of its vertices and then those.
type lineStore struct{ spool.Spool }

// longestRun is the most vertices that are stored as one line.
const longestRun = 1 << 12

func (s *lineStore) add(line []source.Point) (err error) {
	for len(line) > 0 && err == nil {
		n := min(len(line), longestRun)
		data := binary.LittleEndian.AppendUint32(make([]byte, 0, 4+24*n), uint32(n))
		for _, p := range line[:n] {
			for _, v := range [3]float64{p.X, p.Y, p.Z} {
				data = binary.LittleEndian.AppendUint64(data, math.Float64bits(v))
			}
		}
		// The next run starts where this one ends.
		if err = s.Append(data); n < len(line) {
			n--
		}
		line = line[n:]
	}
	return err
}

// each passes on the lines, and each overwrites the last.
func (s *lineStore) each(take func([]source.Point) error) error {
	r, data := bufio.NewReader(s.Reader(0, s.Len())), make([]byte, 24*longestRun)
	for line := []source.Point(nil); ; line = line[:0] {
		if _, err := io.ReadFull(r, data[:4]); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		vertices := data[:24*binary.LittleEndian.Uint32(data)]
		if _, err := io.ReadFull(r, vertices); err != nil {
			return err
		}
		for p := range slices.Chunk(vertices, 24) {
			at := func(i int) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(p[8*i:])) }
			line = append(line, source.Point{X: at(0), Y: at(1), Z: at(2)})
		}
		if err := take(line); err != nil {
			return err
		}
	}
}

func (s *lineStore) read(ctx context.Context, src source.Terrain, progress func(done, total int64)) (source.Info, error) {
	if src == nil {
		return source.Info{}, errNoSource
	}
	notLines := errors.New("a source of breaklines gives points, cells or triangles, which belong among the terrain's own sources")
	return src.ReadTerrain(ctx, source.TerrainSink{
		Line:      func(line []source.Point) error { return cmp.Or(ctx.Err(), s.add(line)) },
		Points:    func([]source.Point) error { return notLines },
		Cells:     func(source.Cells) error { return notLines },
		Triangles: func([]source.Triangle) error { return notLines },
		Gaps:      func([]orb.Point) error { return notLines },
		Progress:  progress,
	})
}
