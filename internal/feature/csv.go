package feature

import (
	"bufio"
	"strconv"
	"strings"
)

// Row builds lines of CSV.
type Row struct {
	// Bytes holds the lines so far.
	Bytes  []byte
	inLine bool
}

func (r *Row) separate(line []byte) []byte {
	if r.inLine {
		return append(line, ',')
	}
	r.inLine = true
	return line
}

// End ends a line.
func (r *Row) End() { r.Bytes, r.inLine = append(r.Bytes, '\n'), false }

// Add adds values to the line. Text that a spreadsheet would run as a formula
// gets an apostrophe in front.
func (r *Row) Add(values ...Value) {
	line := r.Bytes
	for i := range values {
		switch line = r.separate(line); values[i].kind {
		case nothing:
		case number:
			line = appendNumber(line, values[i].number)
		case integer:
			line = strconv.AppendInt(line, values[i].integer, 10)
		default:
			line = appendField(line, values[i].text)
		}
	}
	r.Bytes = line
}

// AddFields adds texts to the line, as Add does, and allocates nothing for numbers.
func (r *Row) AddFields(fields [][]byte) {
	line := r.Bytes
	for _, field := range fields {
		if line = r.separate(line); isPlain(field) {
			line = append(line, field...)
		} else {
			line = appendField(line, string(field))
		}
	}
	r.Bytes = line
}

// isPlain reports whether a text surely needs neither quotes nor an apostrophe.
func isPlain(field []byte) bool {
	if len(field) > 0 && field[0] == '-' {
		for _, b := range field[1:] {
			if b-'0' > 9 && b != '.' {
				return false
			}
		}
		return true
	}
	return len(field) == 0 || !startsFormula(field[0]) && !needsQuotes(field)
}

func startsFormula(b byte) bool {
	return b == '=' || b == '+' || b == '-' || b == '@' || b == '\t' || b == '\r'
}

func needsQuotes[T string | []byte](s T) bool {
	for i := range len(s) {
		if b := s[i]; b <= ',' && (b == ',' || b == '"' || b == '\r' || b == '\n') {
			return true
		}
	}
	return false
}

// AddNames adds texts to the line.
func (r *Row) AddNames(names ...string) {
	for _, name := range names {
		r.Add(Text(name))
	}
}

// isFormula reports whether s starts like a formula and is more than a number.
func isFormula(s string) bool {
	if s == "" || !startsFormula(s[0]) {
		return false
	}
	rest := strings.TrimLeft(s[1:], "0123456789., ")
	if exponent, ok := strings.CutPrefix(strings.ToLower(rest), "e"); ok && len(rest) < len(s)-1 {
		rest = strings.TrimLeft(strings.TrimLeft(exponent, "+-"), "0123456789")
	}
	return rest != "" || s[0] != '-' && s[0] != '+'
}

func appendField(line []byte, s string) []byte {
	if isFormula(s) {
		s = "'" + s
	}
	if needsQuotes(s) {
		s = `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
	}
	return append(line, s...)
}

// writeCSV writes a lone line as a row for each vertex. Anything else is a row for
// each feature: a point's x and y or another shape's WKT, and then the properties.
func (f *Feature) writeCSV(out *bufio.Writer) error {
	var r Row
	hasWKT := f.Shape == Polygon || f.Shape == Line && f.Members != nil
	switch {
	case hasWKT:
		r.AddNames("wkt")
	case f.Shape == Point:
		r.AddNames("x", "y")
	case len(f.Parts) > 0:
		return put(out, f.verticesCSV())
	}
	r.AddNames(f.Names...)
	r.End()
	if err := put(out, r.Bytes); err != nil {
		return err
	}
	return f.each(func(member *Feature) error {
		switch r.Bytes = r.Bytes[:0]; {
		case hasWKT:
			r.Add(Text(member.wkt()))
		case f.Shape == Point && len(member.Parts) == 0:
			r.Add(Value{}, Value{})
		case f.Shape == Point:
			r.Add(Number(member.Parts[0][0].X), Number(member.Parts[0][0].Y))
		}
		r.Add(member.Values...)
		r.End()
		return put(out, r.Bytes)
	})
}

func (f *Feature) verticesCSV() []byte {
	var r Row
	columns := 2
	if f.HasZ {
		columns++
	}
	if f.HasDistance {
		columns += 2
	}
	r.AddNames([]string{"x", "y", "z", "distance", "part"}[:columns]...)
	r.End()
	for i, part := range f.Parts {
		for _, p := range part {
			r.Add([]Value{Number(p.X), Number(p.Y), Number(p.Z), Number(p.Distance), Integer(i + 1)}[:columns]...)
			r.End()
		}
	}
	return r.Bytes
}

func (f *Feature) wkt() string {
	kind := strings.ToUpper(f.kind()) + " "
	if len(f.Parts) == 0 {
		return kind + "EMPTY"
	}
	if f.HasZ {
		kind += "Z "
	}
	return string(f.appendParts([]byte(kind), "()", func(dst []byte, p Position) []byte { return f.appendPosition(dst, p, ' ') }))
}
