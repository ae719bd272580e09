package crs

import (
	"fmt"
	"math"
	"strings"
	"unicode"
)

// Unit is a unit of length.
type Unit struct {
	Name   string  `json:"name"`
	Metres float64 `json:"metres"`
}

func metre() Unit      { return Unit{"metre", 1} }
func foot() Unit       { return Unit{"foot", 0.3048} }
func surveyFoot() Unit { return Unit{"US survey foot", 1200.0 / 3937} }

// ParseUnit reads "metre", "foot" or "US survey foot", in any usual spelling.
func ParseUnit(name string) (Unit, error) {
	switch fold(name) {
	case "m", "metre", "metres", "meter", "meters":
		return metre(), nil
	case "ft", "foot", "feet", "ift", "intlft", "ftintl", "footintl", "feetintl",
		"internationalfoot", "internationalfeet", "footinternational":
		return foot(), nil
	case "usft", "ftus", "sft", "usfoot", "usfeet", "footus", "feetus", "surveyfoot", "surveyfeet",
		"ussurveyft", "ussurveyfoot", "ussurveyfeet":
		return surveyFoot(), nil
	}
	return Unit{}, fmt.Errorf("unknown unit %q: use metre, foot or US survey foot", name)
}

// linearUnit gives the three common units one name and one exact size, however
// a definition spells and rounds them.
func linearUnit(name string, metres float64) Unit {
	for _, known := range []Unit{metre(), foot(), surveyFoot()} {
		if alike(known.Metres, metres) {
			return known
		}
	}
	return Unit{name, metres}
}

// alike allows for a size that is printed to seven decimals, and still tells
// the foot from the US survey foot, which is 2 parts in a million longer.
func alike(a, b float64) bool { return math.Abs(a-b) <= 1e-7*math.Abs(a) }

// fold keeps the letters and digits of a name, in lower case, and the plus that
// tells the datum CH1903+ from CH1903.
func fold(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsLetter(r) || unicode.IsDigit(r) || r == '+' {
			return unicode.ToLower(r)
		}
		return -1
	}, name)
}
