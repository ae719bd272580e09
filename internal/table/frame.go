package table

import (
	"slices"
	"strconv"
	"strings"
)

// takePlaces passes over the header 0,1,2 that pandas writes for columns with
// no names, and returns the records below it.
func (l *layout) takePlaces(records []record) []record {
	if len(records) < 2 {
		return records
	}
	places, rows := records[0].fields, records[1:]
	indexed := places[0] == ""
	if indexed {
		places = places[1:]
	}
	if len(places) < 2 || len(records[0].fields) != len(l.columns) {
		return records
	}
	for i, place := range places {
		if place != strconv.Itoa(i) {
			return records
		}
	}
	if !indexed && !allDecimal(rows) && (len(places) < 3 || !farFromOrigin(rows)) {
		l.placesAsRow = true
		return records
	}
	l.indexed, l.titles, l.linesAbove = indexed, 1, records[0].lastLine
	return rows
}

// allDecimal reports whether several rows write x and y with a decimal mark, as
// pandas writes even a whole float.
func allDecimal(rows []record) bool {
	return len(rows) > 2 && !slices.ContainsFunc(rows, func(r record) bool {
		return !r.comment && (len(r.fields) < 2 || !strings.ContainsAny(r.fields[0], ".,") || !strings.ContainsAny(r.fields[1], ".,"))
	})
}

// farFromOrigin reports whether the first two columns make points that lie many
// times their own extent from 0,0.
func farFromOrigin(rows []record) bool {
	var distance, extent float64
	for i := range 2 {
		var values []float64
		for _, r := range rows {
			if i < len(r.fields) {
				if s, ok := spell(r.fields[i]); ok {
					values = append(values, s.value)
				}
			}
		}
		if len(values) < 3 {
			return false
		}
		least, most := slices.Min(values), slices.Max(values)
		distance, extent = max(distance, least, -most), max(extent, most-least)
	}
	return distance > 10*extent
}

// omitsRowNames reports whether a header is as R writes it: quoted, and with no
// name for a first column of quoted row numbers.
func (l *layout) omitsRowNames(header record, rows []record) bool {
	width := len(l.columns)
	return len(header.fields) == width-1 && header.quoted == width-1 && len(rows) > 0 && !slices.ContainsFunc(rows, func(r record) bool {
		return len(r.fields) != width || r.quoted == 0 || r.quoted == width || !isDigits(r.fields[0])
	})
}
