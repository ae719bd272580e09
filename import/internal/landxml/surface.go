package landxml

import (
	"bytes"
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
	// Points have the easting as X, though the file puts the northing first.
	Points []source.Point
	// Faces are the visible triangles, as places in Points. A grid's cell is two.
	Faces [][3]int32
	// Invisible counts the faces that are left out, and Heightless the points.
	Invisible, Heightless int64
	// Undefined is set if the surface has no definition, so that Points are those
	// of the data that it was made from.
	Undefined bool

	ids     map[int64]int32
	sources []source.Point
}

func (s *Surface) read(e markup.Element) error {
	s.ids = map[int64]int32{}
	err := e.Each(func(e markup.Element) error {
		switch e.Name {
		case "SourceData":
			return s.readSources(e)
		case "Definition":
			return e.Each(func(list markup.Element) error { return list.Each(s.readItem) })
		}
		return nil
	})
	if len(s.Points) == 0 && len(s.sources) > 0 {
		s.Points, s.Undefined = s.sources, true
	}
	s.ids, s.sources = nil, nil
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
	if _, taken := s.ids[id]; taken {
		return fmt.Errorf("two points have the id %d: export the surface again", id)
	}
	count := len(s.Points)
	if count == math.MaxInt32 {
		return errors.New("it has more than 2147483647 points: split it")
	}
	if s.Points, err = appendPoints(s.Points, e, math.NaN()); err == nil && len(s.Points) != count+1 {
		err = errNotThree
	}
	if err != nil {
		return fmt.Errorf("point %d: %w", id, err)
	}
	s.ids[id] = int32(count)
	return nil
}

func (s *Surface) readFace(e markup.Element) error {
	if invisible := e.Attribute("i"); invisible == "1" || invisible == "true" {
		s.Invisible++
		return nil
	}
	content, err := e.Text()
	if err != nil {
		return err
	}
	corners := make([]int32, 0, 5)
	for word := range bytes.FieldsSeq(content) {
		id, err := strconv.ParseInt(string(word), 10, 64)
		place, found := s.ids[id]
		if err != nil || !found {
			return fmt.Errorf("a face has the corner %.40q, which is the id of no point above it: export the surface again", word)
		}
		if corners = append(corners, place); len(corners) > 4 {
			break
		}
	}
	if len(corners) != 3 && len(corners) != 4 {
		return fmt.Errorf("the face %.60q has neither three corners nor four: export the surface again", content)
	}
	for i := 2; i < len(corners); i++ {
		s.Faces = append(s.Faces, [3]int32{corners[0], corners[i-1], corners[i]})
	}
	return nil
}

// readSources collects the points, breaklines and contours that a surface was
// made from. Boundaries only clip it, and often lie at height zero.
func (s *Surface) readSources(e markup.Element) error {
	level, isContour := text.Float([]byte(e.Attribute("elev")))
	return e.Each(func(e markup.Element) (err error) {
		switch {
		case e.Name == "PntList3D":
			s.sources, err = appendPoints(s.sources, e, math.NaN())
		case e.Name == "PntList2D" && isContour:
			s.sources, err = appendPoints(s.sources, e, level)
		case e.Name != "Boundaries":
			err = s.readSources(e)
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
			if s.Points, err = appendPoints(s.Points, e, math.NaN()); errors.Is(err, errNotThree) {
				s.Heightless++
				return nil
			}
		}
		return err
	})
}

var errNotThree = errors.New("a point needs a northing, an easting and a height, parted by spaces")

// appendPoints reads a list of points, which have no heights of their own if
// level is a number.
func appendPoints(points []source.Point, e markup.Element, level float64) ([]source.Point, error) {
	content, err := e.Text()
	if err != nil {
		return points, err
	}
	values, width, n := [3]float64{2: level}, 2, 0
	if math.IsNaN(level) {
		width = 3
	}
	for word := range bytes.FieldsSeq(content) {
		var ok bool
		if values[n], ok = text.Float(word); !ok || math.Abs(values[n]) > 1e300 {
			return points, fmt.Errorf("%.40q is not a finite number with a decimal point", word)
		}
		if n = (n + 1) % width; n == 0 {
			points = append(points, source.Point{X: values[1], Y: values[0], Z: values[2]})
		}
	}
	if n != 0 {
		return points, errNotThree
	}
	return points, nil
}
