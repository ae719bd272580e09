// Package landxml reads the surfaces of LandXML 1.0 to 2.0.
//
// A face names its corners by their ids, and the units may come last, so a
// surface is read whole before it is used. A large one waits in temporary files.
package landxml

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/markup"
	"github.com/tinquery/tinquery/internal/crs"
)

// Document is what a file says of all its surfaces.
type Document struct {
	// Names are those of the surfaces. A surface with none goes by its place.
	Names []string
	// Code is the system's EPSG code, as "EPSG:3007", and WKT its definition.
	// Any of them, and its name, may be missing.
	Code, WKT, SystemName string
	// Unit is that of x and y, and HeightUnit that of heights. Both are zero if
	// the file has no units.
	Unit, HeightUnit crs.Unit
}

// Read yields each surface that is wanted, which the caller must close. A file
// with no surface yields its survey points instead, under the name CgPoints.
func Read(f *file.File, watch file.Watcher, wanted func(name string) bool, yield func(*Surface)) (Document, error) {
	var d Document
	loose := newSurface("CgPoints", f.TempDir)
	defer func() { loose.Close() }()
	err := markup.Read(f, watch, "LandXML", func(e markup.Element) error {
		switch e.Name {
		case "Units":
			return e.Each(d.readUnits)
		case "CoordinateSystem":
			d.readSystem(e)
		case "CgPoints":
			return loose.readSurveyPoints(e)
		case "Surfaces":
			return e.Each(func(e markup.Element) error {
				if e.Name != "Surface" {
					return nil
				}
				s := newSurface(cmp.Or(e.Attribute("name"), strconv.Itoa(len(d.Names)+1)), f.TempDir)
				if d.Names = append(d.Names, s.Name); !wanted(s.Name) {
					return nil
				}
				if err := s.read(e); err != nil {
					s.Close()
					return fmt.Errorf("surface %.60q: %w", s.Name, err)
				}
				yield(s)
				return nil
			})
		}
		return nil
	})
	if err == nil && len(d.Names) == 0 {
		if loose.Points() == 0 {
			return d, fmt.Errorf("%s holds no surface and no points with heights: export it again with a surface selected", f.Path)
		}
		if d.Names = []string{loose.Name}; wanted(loose.Name) {
			yield(loose)
			loose = nil
		}
	}
	return d, err
}

func (d *Document) readSystem(e markup.Element) {
	if code, err := strconv.Atoi(strings.TrimPrefix(strings.ToUpper(e.Attribute("epsgCode")), "EPSG:")); err == nil && code > 0 {
		d.Code = "EPSG:" + strconv.Itoa(code)
	}
	d.WKT = e.Attribute("ogcWktCode")
	d.SystemName = cmp.Or(e.Attribute("horizontalCoordinateSystemName"), e.Attribute("name"), e.Attribute("desc"))
}

func (d *Document) readUnits(e markup.Element) (err error) {
	linear := e.Attribute("linearUnit")
	if linear == "" || e.Name != "Metric" && e.Name != "Imperial" {
		return nil
	}
	if d.Unit, err = parseUnit(linear); err != nil {
		return err
	}
	// The schema's default for heights is the metre, but writers of feet who leave
	// it out mean feet. It has only one foot for heights.
	if height := e.Attribute("elevationUnit"); height == "" || height == "feet" && strings.Contains(d.Unit.Name, "foot") {
		d.HeightUnit = d.Unit
	} else {
		d.HeightUnit, err = parseUnit(height)
	}
	return err
}

func parseUnit(name string) (crs.Unit, error) {
	switch strings.Replace(strings.ToLower(name), "meter", "metre", 1) {
	case "millimetre":
		return crs.Unit{Name: "millimetre", Metres: 0.001}, nil
	case "centimetre":
		return crs.Unit{Name: "centimetre", Metres: 0.01}, nil
	case "kilometre":
		return crs.Unit{Name: "kilometre", Metres: 1000}, nil
	case "inch":
		return crs.Unit{Name: "inch", Metres: 0.0254}, nil
	case "mile", "miles":
		return crs.Unit{Name: "mile", Metres: 1609.344}, nil
	}
	return crs.ParseUnit(name)
}
