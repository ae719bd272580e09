package feature

import "strings"

// Row builds lines of CSV.
type Row struct {
	// Bytes holds the lines so far.
	Bytes  []byte
	inLine bool
}

func (r *Row) separate() {
	if r.inLine {
		r.Bytes = append(r.Bytes, ',')
	}
	r.inLine = true
}

// End ends a line.
func (r *Row) End() { r.Bytes, r.inLine = append(r.Bytes, '\n'), false }

// Add adds values to the line. Text that a spreadsheet would run as a formula
// gets an apostrophe in front.
func (r *Row) Add(values ...Value) {
	for _, v := range values {
		switch {
		case v.kind == nothing:
			r.separate()
		case v.kind != text:
			r.separate()
			r.Bytes = v.appendNumeric(r.Bytes)
		case isFormula(v.text):
			r.quote("'" + v.text)
		default:
			r.quote(v.text)
		}
	}
}

// AddNames adds texts to the line.
func (r *Row) AddNames(names ...string) {
	for _, name := range names {
		r.Add(Text(name))
	}
}

// isFormula reports whether s starts like a formula and is more than a number.
func isFormula(s string) bool {
	if s == "" || !strings.Contains("=+-@\t\r", s[:1]) {
		return false
	}
	rest := strings.TrimLeft(s[1:], "0123456789., ")
	if exponent, ok := strings.CutPrefix(strings.ToLower(rest), "e"); ok && len(rest) < len(s)-1 {
		rest = strings.TrimLeft(strings.TrimLeft(exponent, "+-"), "0123456789")
	}
	return rest != "" || s[0] != '-' && s[0] != '+'
}

func (r *Row) quote(s string) {
	r.separate()
	if strings.ContainsAny(s, ",\"\r\n") {
		s = `"` + strings.ReplaceAll(s, `"`, `""`) + `"`
	}
	r.Bytes = append(r.Bytes, s...)
}

// CSV returns a line as a row for each vertex. Anything else is one row: a
// point's x and y or a polygon's WKT, and then the properties.
func (f *Feature) CSV() ([]byte, error) {
	var r Row
	var names []string
	var values []Value
	switch {
	case f.Shape == Line && len(f.Parts) > 0:
		return f.verticesCSV(), nil
	case f.Shape == Point:
		names, values = []string{"x", "y"}, []Value{Number(f.Parts[0][0].X), Number(f.Parts[0][0].Y)}
	case f.Shape == Polygon:
		names, values = []string{"wkt"}, []Value{Text(f.polygonWKT())}
	}
	r.AddNames(append(names, f.Names...)...)
	r.End()
	r.Add(append(values, f.Values...)...)
	r.End()
	return r.Bytes, nil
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

func (f *Feature) polygonWKT() string {
	if len(f.Parts) == 0 {
		return "POLYGON EMPTY"
	}
	kind := "POLYGON "
	if f.HasZ {
		kind += "Z "
	}
	return string(appendList([]byte(kind), "()", len(f.Parts), func(dst []byte, i int) []byte {
		return appendList(dst, "()", len(f.Parts[i]), func(dst []byte, j int) []byte {
			return f.appendPosition(dst, f.Parts[i][j], ' ')
		})
	}))
}
