package geojson

import (
	"bytes"
	"fmt"

	"github.com/go-json-experiment/json/jsontext"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/internal/table/text"
)

const maxInterned = 4096

// text reads the next value: a string without its quotes, nothing for null, and
// any other value as it is written. The result is valid until the next read.
func (r *reader) text() ([]byte, error) {
	value, err := r.json.ReadValue()
	switch {
	case err != nil || value[0] == 'n':
		return nil, err
	case value[0] != '"':
		return value, nil
	case bytes.IndexByte(value, '\\') < 0:
		return value[1 : len(value)-1], nil
	}
	// The decoder has checked the syntax, and invalid UTF-8 is replaced.
	r.scratch, _ = jsontext.AppendUnquote(r.scratch[:0], value)
	return r.scratch, nil
}

func (r *reader) intern(name []byte) string {
	s, ok := r.names[string(name)]
	if !ok {
		if s = text.String(name); len(r.names) < maxInterned {
			r.names[string(name)] = s
		}
	}
	return s
}

// typeName gives a type its proper case, which some writers do not.
func typeName(name []byte) string {
	name = bytes.TrimSpace(name)
	for _, known := range [...]string{
		"Feature", "Point", "LineString", "Polygon", "MultiPoint", "MultiLineString", "MultiPolygon", "GeometryCollection", "FeatureCollection",
	} {
		if len(name) == len(known) && (string(name) == known || bytes.EqualFold(name, []byte(known))) {
			return known
		}
	}
	return text.String(name)
}

func (r *reader) property() error {
	key, err := r.text()
	if err != nil {
		return err
	}
	name := r.intern(key)
	value, err := r.text()
	start := len(r.values)
	r.values = append(r.values, bytes.TrimSpace(value)...)
	r.current.Fields = append(r.current.Fields, feature.Field{Name: name, Value: r.values[start:]})
	return err
}

// crs reads a crs member, which names its system, gives its code or links to
// it. Some writers put the name itself there.
func (r *reader) crs() error {
	def, err := r.crsName()
	switch {
	case err != nil || def == "":
		return err
	case r.layer.CRS != "" && def != r.layer.CRS:
		return fmt.Errorf("the file names two coordinate systems, %.60q and %.60q: convert its features to one", r.layer.CRS, def)
	}
	r.layer.CRS, r.layer.CRSFrom = def, "the crs member"
	return nil
}

func (r *reader) crsName() (def string, err error) {
	if r.json.PeekKind() != '{' || r.json.StackDepth() > maxDepth {
		name, err := r.text()
		return string(name), err
	}
	err = r.each('{', "a crs", func() error {
		key, err := r.text()
		if err != nil {
			return err
		}
		switch string(key) {
		case "properties", "name", "code", "urn", "href", "wkt":
			name, err := r.crsName()
			if def == "" {
				def = name
			}
			return err
		}
		return r.json.SkipValue()
	})
	return def, err
}
