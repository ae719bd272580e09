// Package gpx streams the waypoints, routes and tracks of GPX 1.0 and 1.1.
package gpx

import (
	"fmt"
	"math"
	"strconv"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/import/internal/markup"
	"github.com/tinquery/tinquery/internal/table/text"
	"github.com/tinquery/tinquery/source"
)

// The fields of every feature, and the values of Kind. A track or a route with
// no name goes by its kind and its place, as "track 2".
const (
	Name = "name"
	Kind = "kind"

	Waypoint = "waypoint"
	Route    = "route"
	Track    = "track"
)

// Read is a [feature.Reader]. Each segment of a track is a part.
func Read(f *file.File, watch file.Watcher, yield func(*feature.Feature) error) (feature.Layer, error) {
	var r reader
	counts := map[string]int{}
	err := markup.Read(f, watch, "gpx", func(e markup.Element) (err error) {
		r.Reset()
		r.name = ""
		var kind string
		switch e.Name {
		case "wpt":
			kind, err = Waypoint, r.point(e, true)
			r.Parts = append(r.Parts, feature.Part{Kind: feature.Points, End: 1})
		case "rte":
			kind, err = Route, r.line(e)
		case "trk":
			kind, err = Track, r.line(e)
		default:
			return nil
		}
		if err != nil {
			return err
		}
		if counts[kind]++; r.name == "" && kind != Waypoint {
			r.name = kind + " " + strconv.Itoa(counts[kind])
		}
		r.Number++
		r.Fields = append(r.Fields, feature.Field{Name: Name, Value: []byte(r.name)}, feature.Field{Name: Kind, Value: []byte(kind)})
		return yield(&r.Feature)
	})
	return feature.Layer{CRS: "EPSG:4326", CRSFrom: "the format"}, err
}

type reader struct {
	feature.Feature
	name string
}

// line reads a route, a track or a segment.
func (r *reader) line(e markup.Element) error {
	start := len(r.Vertices)
	endPart := func() {
		if len(r.Vertices) > start {
			r.Parts = append(r.Parts, feature.Part{Kind: feature.Line, Start: start, End: len(r.Vertices)})
		}
	}
	err := e.Each(func(e markup.Element) (err error) {
		switch e.Name {
		case "name":
			return r.readName(e)
		case "trkpt", "rtept":
			return r.point(e, false)
		case "trkseg":
			endPart()
			err = r.line(e)
			start = len(r.Vertices)
		}
		return err
	})
	endPart()
	return err
}

func (r *reader) readName(e markup.Element) error {
	name, err := e.Text()
	r.name = string(name)
	return err
}

func (r *reader) point(e markup.Element, named bool) error {
	lon, lonOK := text.Float([]byte(e.Attribute("lon")))
	lat, latOK := text.Float([]byte(e.Attribute("lat")))
	if !lonOK || !latOK || math.Abs(lat) > 90 || math.Abs(lon) > 360 {
		return fmt.Errorf("a point has lat=%.30q and lon=%.30q, which are not degrees with a decimal point", e.Attribute("lat"), e.Attribute("lon"))
	}
	at := len(r.Vertices)
	r.Vertices = append(r.Vertices, source.Point{X: lon, Y: lat, Z: math.NaN()})
	return e.Each(func(e markup.Element) error {
		switch {
		case e.Name == "name" && named:
			return r.readName(e)
		case e.Name == "ele":
			height, err := e.Text()
			if z, ok := text.Float(height); ok {
				r.Vertices[at].Z = z
			}
			return err
		case e.Name == "extensions" && !named:
			return r.shapingPoints(e)
		}
		return nil
	})
}

// shapingPoints reads the way from one point of a route to the next, which
// Garmin's programs keep in an extension.
func (r *reader) shapingPoints(e markup.Element) error {
	return e.Each(func(e markup.Element) error {
		switch e.Name {
		case "RoutePointExtension":
			return r.shapingPoints(e)
		case "rpt":
			return r.point(e, false)
		}
		return nil
	})
}
