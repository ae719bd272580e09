package table

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/tinquery/tinquery/internal/table/text"
)

// marks records which decimal marks the first rows prove.
type marks struct {
	point, comma bool
	// separator parts thousands, if it is not 0.
	separator byte
}

func (m *marks) learn(s spelling) {
	if s.separator != 0 {
		m.separator = s.separator
	}
	if !s.doubtful {
		m.point = m.point || s.mark == '.'
		m.comma = m.comma || s.mark == ','
	}
}

// Number returns the float64 nearest to the finite number in a field. It reads
// decimal commas and groups of thousands, and refuses a number such as 1,234
// where the rest of the table does not settle what it means. Its errors do not
// name the place. Many goroutines may call it, also while one reads rows.
func (r *Reader) Number(field []byte) (float64, error) {
	if value, ok := text.Float(field); ok && (r.marks.point || !r.marks.comma) {
		return value, nil
	}
	if r.marks.comma && !r.marks.point {
		if value, ok := commaFloat(field); ok {
			return value, nil
		}
	}
	s, ok := spell(text.String(field))
	switch {
	case len(field) == 0:
		return 0, errors.New("the field is empty")
	case !ok:
		return 0, fmt.Errorf("%.40q is not a finite number", text.String(field))
	case r.delimiter == ',' && s.mark == 0 && !r.marks.point && bytes.IndexByte(field, ' ') >= 0:
		return 0, fmt.Errorf("%q may be thousands, or parts of two numbers with decimal commas: "+
			"save the table with decimal points and no separators", field)
	case !s.doubtful, s.mark == '.' && (r.marks.point || !r.marks.comma),
		s.mark == ',' && !r.marks.point && (r.marks.comma || r.delimiter == ';'):
		return s.value, nil
	case s.mark == r.marks.separator && r.marks.point != r.marks.comma:
		return math.Round(s.value * 1000), nil
	}
	return 0, fmt.Errorf("%q may have three decimals or a thousands separator: "+
		"save the table with decimal points and no separators", field)
}

// commaFloat is the fast path for a table with decimal commas.
func commaFloat(field []byte) (float64, bool) {
	var buf [32]byte
	if len(field) > len(buf) {
		return 0, false
	}
	for i, b := range field {
		switch b {
		case '.':
			return 0, false
		case ',':
			b = '.'
		}
		buf[i] = b
	}
	return text.Float(buf[:len(field)])
}

// spelling is a number as it is written.
type spelling struct {
	value     float64
	mark      byte // the decimal mark, or 0
	separator byte // a point or comma between thousands, or 0
	doubtful  bool // whether the mark could be a thousands separator
}

// IsNaN reports whether a field is NaN, in any case and with any sign.
func IsNaN(field []byte) bool {
	return bytes.EqualFold(bytes.TrimLeft(field, "+-"), []byte("nan"))
}

// isValue reports whether a field is at home in a column of numbers.
func isValue(field string) bool { return isNumber(field) || IsNaN([]byte(field)) }

func isNumber(field string) bool {
	_, ok := spell(field)
	return ok
}

// spell takes the last point or comma for the decimal mark. So 1.234.567 is no
// number: spreadsheets make that of 1234.567 as well as of 1234567.
func spell(field string) (spelling, bool) {
	field = strings.Replace(strings.TrimSpace(field), "−", "-", 1)
	whole := strings.TrimLeft(field, "+-")
	sign, fraction := field[:len(field)-len(whole)], ""
	var s spelling
	if i := strings.LastIndexAny(whole, ".,"); i >= 0 {
		s.mark, whole, fraction = whole[i], whole[:i], "."+whole[i+1:]
		if fraction == "." && s.mark == ',' {
			return s, false
		}
		s.doubtful = len(fraction) == 4 && isDigits(fraction[1:]) && isLeadingGroup(whole)
	}
	for _, separator := range []string{",", ".", " ", "'", "’", "\u00a0", "\u202f"} {
		if separator[0] != s.mark && strings.Contains(whole, separator) {
			if whole = ungroup(whole, separator); separator == "," || separator == "." {
				s.separator = separator[0]
			}
		}
	}
	var ok bool
	s.value, ok = text.Float([]byte(sign + whole + fraction))
	return s, ok
}

// ungroup removes the separator if it parts digits into thousands.
func ungroup(whole, separator string) string {
	groups := strings.Split(whole, separator)
	if !isLeadingGroup(groups[0]) || count(groups[1:], func(g string) bool { return len(g) != 3 || !isDigits(g) }) > 0 {
		return whole
	}
	return strings.Join(groups, "")
}

func isLeadingGroup(s string) bool { return isDigits(s) && len(s) <= 3 && s[0] != '0' }

func isDigits(s string) bool { return s != "" && strings.Trim(s, "0123456789") == "" }
