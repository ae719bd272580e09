package importer

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/internal/table/text"
	"github.com/tinquery/tinquery/source"
)

// oneway decides which way each road of a file may be travelled.
type oneway struct {
	file      input
	lookAhead file.Watcher
	opts      Options
	column    attribute
	columns   nameList // until column is found

	// N is "no" beside Y, but "neither way" beside ArcGIS's FT and TF.
	knowsN, closesN bool

	marked, implied, closed int64
	unknown                 map[string]int64
}

func newOneway(f input, lookAhead file.Watcher, opts Options) *oneway {
	return &oneway{
		file: f, lookAhead: lookAhead, opts: opts,
		column: attribute{name: cmp.Or(opts.OnewayField, "oneway")}, unknown: map[string]int64{},
	}
}

func (o *oneway) direction(f *feature.Feature) (direction source.Direction, passable bool, err error) {
	if o.opts.IgnoreOneway {
		return source.BothWays, true, nil
	}
	value := o.column.value(f)
	if o.column.found == "" && o.opts.OnewayField != "" {
		for _, field := range f.Fields {
			o.columns.add(field.Name)
		}
	}
	spelling := strings.ToLower(string(value))
	if spelling == "" {
		if strings.EqualFold(o.column.name, "oneway") && impliesOneway(f) {
			o.implied++
			return source.Forward, true, nil
		}
		return source.BothWays, true, nil
	}
	if spelling == "n" {
		if err := o.settleN(); err != nil || o.closesN {
			o.closed++
			return source.BothWays, false, err
		}
	}
	direction, known := parseDirection(spelling)
	if direction != source.BothWays {
		o.marked++
	}
	if !known {
		if len(o.unknown) >= maxNames {
			value = []byte("others")
		}
		o.unknown[string(value)]++
	}
	return direction, true, nil
}

// parseDirection reads F and T as navigation data uses them: away from the
// line's first vertex, and towards it.
func parseDirection(spelling string) (direction source.Direction, known bool) {
	switch spelling {
	case "yes", "y", "true", "ft", "f", "forward":
		return source.Forward, true
	case "reverse", "tf", "t", "backward":
		return source.Backward, true
	case "no", "n", "false", "b", "both":
		return source.BothWays, true
	}
	switch number, ok := text.Float([]byte(spelling)); {
	case ok && number == 1:
		return source.Forward, true
	case ok && number == -1:
		return source.Backward, true
	default:
		return source.BothWays, ok && number == 0
	}
}

// impliesOneway knows the OpenStreetMap tags that need no oneway tag.
func impliesOneway(f *feature.Feature) bool {
	return string(f.Value("junction")) == "roundabout" || string(f.Value("highway")) == "motorway"
}

func (o *oneway) settleN() error {
	if o.knowsN {
		return nil
	}
	_, err := o.file.features(o.file.File, o.lookAhead, func(f *feature.Feature) error {
		value := o.column.value(f)
		o.closesN = bytes.EqualFold(value, []byte("FT")) || bytes.EqualFold(value, []byte("TF"))
		if o.closesN || bytes.EqualFold(value, []byte("Y")) {
			return errSeenEnough
		}
		return nil
	})
	if o.knowsN = true; errors.Is(err, errSeenEnough) {
		return nil
	}
	return err
}

func (o *oneway) report(r *reading) error {
	switch {
	case o.opts.IgnoreOneway:
		return nil
	case o.column.found != "":
		if o.marked > 0 {
			r.note("Column %q makes %s one-way; --ignore-oneway turns that off.", o.column.found, feature.Count(o.marked, "road"))
		}
	case o.opts.OnewayField == "" || r.empty:
	case len(o.columns.names) == 0:
		return fmt.Errorf("%s has no column %q, nor any other", r.Path, o.opts.OnewayField)
	default:
		return fmt.Errorf("%s has no column %q; its columns are %s", r.Path, o.opts.OnewayField, feature.List(o.columns.names))
	}
	if o.implied > 0 {
		r.note("Took %s with no oneway value as one-way, for being a roundabout or a motorway.", feature.Count(o.implied, "road"))
	}
	r.noteSkipped(o.closed, "road", ` that "N" marks as closed`)
	if len(o.unknown) > 0 {
		r.note("Took roads with unknown one-way values as two-way: %s.", o.listUnknown())
	}
	return nil
}

// listUnknown prints the commonest unknown values with their counts.
func (o *oneway) listUnknown() string {
	const most = 10
	values := slices.SortedFunc(maps.Keys(o.unknown), func(a, b string) int {
		return cmp.Or(cmp.Compare(o.unknown[b], o.unknown[a]), cmp.Compare(a, b))
	})
	var items []string
	var rest int64
	for i, value := range values {
		if i < most {
			items = append(items, fmt.Sprintf("%.40q (%d)", value, o.unknown[value]))
		} else {
			rest += o.unknown[value]
		}
	}
	if rest > 0 {
		items = append(items, fmt.Sprintf("others (%d)", rest))
	}
	return strings.Join(items, ", ")
}
