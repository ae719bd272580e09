package landxml

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/tinquery/tinquery/import/internal/markup"
	"github.com/tinquery/tinquery/internal/table/text"
	"github.com/tinquery/tinquery/source"
)

// Surface is a surface in the file's own units.
type Surface struct {
	Name string
	// Invisible counts the faces that are left out, and Heightless the points.
	Invisible, Heightless int64
	// Undefined is set if the surface has no definition, so that its points are
	// those of the data that it was made from.
	Undefined bool

	points, faces, sources store
	// lines holds the vertices of breaklines and contours, each line before an endOfLine.
	lines store
	ids   ids
}

func newSurface(name, tempDir string) *Surface {
	empty := store{dir: tempDir}
	return &Surface{Name: name, points: empty, faces: empty, sources: empty, lines: empty, ids: ids{runs: empty}}
}

// Points counts the points.
func (s *Surface) Points() int64 { return s.points.count }

// Faces counts the visible triangles. A cell of a grid is two.
func (s *Surface) Faces() int64 { return s.faces.count }

// Point returns a point with the easting as X, though the file puts it second.
func (s *Surface) Point(i int64) (source.Point, error) {
	r, err := s.points.at(i)
	return r.point(), err
}

func (r record) point() source.Point {
	return source.Point{X: math.Float64frombits(r[1]), Y: math.Float64frombits(r[0]), Z: math.Float64frombits(r[2])}
}

// HasLines reports whether the source data has breaklines or contours.
func (s *Surface) HasLines() bool { return s.lines.count > 0 }

// Lines yields the breaklines and contours of the source data, in a slice that it
// reuses. The heights of a 2D breakline are NaN.
func (s *Surface) Lines(yield func([]source.Point) error) error {
	var line []source.Point
	for i := range s.lines.count {
		r, err := s.lines.at(i)
		if err == nil && r != endOfLine {
			line = append(line, r.point())
		} else if err == nil && len(line) > 0 {
			err, line = yield(line), line[:0]
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// endOfLine has no finite position.
var endOfLine = record{math.MaxUint64}

// Face returns a triangle.
func (s *Surface) Face(i int64) (t source.Triangle, err error) {
	corners, err := s.faces.at(i)
	for k := 0; err == nil && k < len(t); k++ {
		t[k], err = s.Point(int64(corners[k]))
	}
	return t, err
}

// Close removes the surface's temporary files. It may be called on nil.
func (s *Surface) Close() {
	if s != nil {
		s.points.clear()
		s.faces.clear()
		s.lines.clear()
	}
}

func (s *Surface) read(e markup.Element) error {
	defer s.sources.clear()
	defer s.ids.runs.clear()
	err := e.Each(func(e markup.Element) error {
		switch e.Name {
		case "SourceData":
			return s.readSources(e, false)
		case "Definition":
			return e.Each(func(list markup.Element) error { return list.Each(s.readItem) })
		}
		return nil
	})
	if s.points.count == 0 && s.sources.count+s.lines.count > 0 {
		s.points, s.sources, s.Undefined = s.sources, store{}, true
	}
	return err
}

func (s *Surface) readItem(e markup.Element) error {
	switch e.Name {
	case "P":
		return s.readPoint(e)
	case "F":
		return s.readFace(e)
	}
	return nil
}

func (s *Surface) readPoint(e markup.Element) error {
	id, err := strconv.ParseInt(e.Attribute("id"), 10, 64)
	if err != nil {
		return fmt.Errorf("the id %.40q of a point is not a whole number", e.Attribute("id"))
	}
	place := s.points.count
	if err = readPoints(&s.points, e, 3, 0); err == nil && s.points.count != place+1 {
		err = errNotThree
	}
	if err == nil {
		err = s.ids.add(id, place)
	}
	if err != nil {
		return fmt.Errorf("point %d: %w", id, err)
	}
	return nil
}

func (s *Surface) readFace(e markup.Element) error {
	if invisible := e.Attribute("i"); invisible == "1" || invisible == "true" {
		s.Invisible++
		return nil
	}
	content, err := e.Text()
	if err = cmp.Or(err, s.ids.settle()); err != nil {
		return err
	}
	corners := make([]uint64, 0, 5)
	for word := range bytes.FieldsSeq(content) {
		id, err := strconv.ParseInt(string(word), 10, 64)
		place, found, failed := s.ids.find(id)
		if failed != nil {
			return failed
		} else if err != nil || !found {
			return fmt.Errorf("a face has the corner %.40q, which is the id of no point above it: export the surface again", word)
		}
		if corners = append(corners, uint64(place)); len(corners) > 4 {
			break
		}
	}
	if len(corners) != 3 && len(corners) != 4 {
		return fmt.Errorf("the face %.60q has neither three corners nor four: export the surface again", content)
	}
	for i := 2; err == nil && i < len(corners); i++ {
		err = s.faces.add(record{corners[0], corners[i-1], corners[i]})
	}
	return err
}

// readSources collects the points, breaklines and contours that a surface was
// made from. Boundaries only clip it, and often lie at height zero.
func (s *Surface) readSources(e markup.Element, inLine bool) error {
	level, hasLevel := text.Float([]byte(e.Attribute("elev")))
	if !hasLevel {
		level = math.NaN()
	}
	into := &s.sources
	if inLine = inLine || e.Name == "Breakline" || e.Name == "Contour"; inLine {
		into = &s.lines
	}
	return e.Each(func(e markup.Element) (err error) {
		switch {
		case e.Name == "PntList3D":
			err = readPoints(into, e, 3, 0)
		case e.Name == "PntList2D" && (hasLevel || inLine):
			err = readPoints(into, e, 2, level)
		case e.Name != "Boundaries":
			return s.readSources(e, inLine)
		}
		if err == nil && inLine {
			err = s.lines.add(endOfLine)
		}
		return err
	})
}

// readSurveyPoints passes over points with no height, and those that only refer
// to another.
func (s *Surface) readSurveyPoints(e markup.Element) error {
	return e.Each(func(e markup.Element) (err error) {
		switch e.Name {
		case "CgPoints":
			return s.readSurveyPoints(e)
		case "CgPoint":
			if err = readPoints(&s.points, e, 3, 0); errors.Is(err, errNotThree) {
				s.Heightless++
				return nil
			}
		}
		return err
	})
}

var errNotThree = errors.New("a point needs a northing, an easting and a height, parted by spaces")

// readPoints reads a list of points of three numbers, or of two and the level.
func readPoints(points *store, e markup.Element, width int, level float64) error {
	point, n := record{2: math.Float64bits(level)}, 0
	err := e.Words(func(word []byte) error {
		value, ok := text.Float(word)
		if !ok || math.Abs(value) > 1e300 { // which a change of unit could overflow
			return fmt.Errorf("%.40q is not a finite number with a decimal point", word)
		}
		if point[n], n = math.Float64bits(value), (n+1)%width; n == 0 {
			return points.add(point)
		}
		return nil
	})
	if err == nil && n != 0 {
		return errNotThree
	}
	return err
}
