package text

import "strconv"

// Float returns the float64 nearest to a finite decimal number such as -12.5 or
// 1e3. It refuses NaN, infinities and Go's other notations.
func Float(s []byte) (float64, bool) {
	digits := s
	if len(s) > 0 && (s[0] == '-' || s[0] == '+') {
		digits = s[1:]
	}
	var whole uint64
	point := -1
	for i, b := range digits {
		switch {
		case b-'0' <= 9:
			whole = whole*10 + uint64(b-'0')
		case b == '.' && point < 0:
			point = i
		default:
			return slowFloat(s)
		}
	}
	// Up to 15 digits and their power of ten are both exact in a float64, so
	// their quotient is rounded once.
	if len(digits) > 15 || len(digits) == 0 || len(digits) == 1 && point == 0 {
		return slowFloat(s)
	}
	value := float64(int64(whole))
	if point >= 0 {
		value /= powersOfTen[len(digits)-1-point]
	}
	if s[0] == '-' {
		value = -value
	}
	return value, true
}

var powersOfTen = [...]float64{1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14}

func slowFloat(s []byte) (float64, bool) {
	for _, b := range s {
		if b-'0' > 9 && b != '.' && b != '-' && b != '+' && b|0x20 != 'e' {
			return 0, false
		}
	}
	value, err := strconv.ParseFloat(string(s), 64)
	return value, err == nil
}
