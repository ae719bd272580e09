package main

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/paulmach/orb"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/internal/crs"
)

// The types of flag values. Each refuses what it cannot use, so that a bad value
// is wrong usage. None has a default to show.

func parseFinite(text string) (float64, error) {
	v, err := strconv.ParseFloat(strings.TrimSpace(text), 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		return 0, errors.New("it is not a number")
	}
	return v, nil
}

type pointValue orb.Point

func (*pointValue) Type() string   { return "X,Y" }
func (*pointValue) String() string { return "" }

func (p *pointValue) Set(text string) (err error) {
	x, y, _ := strings.Cut(text, ",")
	if p[0], err = parseFinite(x); err == nil {
		p[1], err = parseFinite(y)
	}
	if err != nil {
		return errors.New("write a point as X,Y with decimal points, longitude first, like -73.99,40.73")
	}
	return nil
}

// numberValue is a finite number, above zero if it must be.
type numberValue struct {
	value    float64
	name     string
	positive bool
	set      bool
}

func (n *numberValue) Type() string { return n.name }
func (*numberValue) String() string { return "" }

func (n *numberValue) Set(text string) (err error) {
	if n.value, err = parseFinite(text); err == nil && n.positive && n.value <= 0 {
		err = errors.New("it must be above zero")
	}
	n.set = true
	return err
}

// numbersValue is a list of finite numbers.
type numbersValue struct {
	values []float64
	name   string
}

func (n *numbersValue) Type() string { return n.name }
func (*numbersValue) String() string { return "" }

func (n *numbersValue) Set(text string) error {
	for item := range strings.SplitSeq(text, ",") {
		v, err := parseFinite(item)
		if err != nil {
			return errors.New("write numbers with decimal points, and commas between them")
		}
		n.values = append(n.values, v)
	}
	return nil
}

// boundValue is a box, given by any two opposite corners.
type boundValue orb.Bound

func (*boundValue) Type() string   { return "X1,Y1,X2,Y2" }
func (*boundValue) String() string { return "" }

func (b *boundValue) Set(text string) error {
	var n numbersValue
	if n.Set(text) != nil || len(n.values) != 4 {
		return errors.New("write a box as X1,Y1,X2,Y2: two opposite corners, longitude first")
	}
	*b = boundValue(orb.MultiPoint{orb.Point(n.values[:2]), orb.Point(n.values[2:])}.Bound())
	return nil
}

// countValue is a whole number above zero.
type countValue int

func (*countValue) Type() string { return "N" }

func (c *countValue) String() string {
	if *c == 0 {
		return ""
	}
	return strconv.Itoa(int(*c))
}

func (c *countValue) Set(text string) error {
	n, err := strconv.Atoi(text)
	if err != nil || n < 1 {
		return errors.New("it must be a whole number above zero")
	}
	*c = countValue(n)
	return nil
}

// nodeValue is a node's id, always in decimal.
type nodeValue int64

func (*nodeValue) Type() string   { return "ID" }
func (*nodeValue) String() string { return "" }

func (n *nodeValue) Set(text string) error {
	id, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return errors.New("a node's id is a whole number")
	}
	*n = nodeValue(id)
	return nil
}

type sizeValue int64

func (*sizeValue) Type() string   { return "SIZE" }
func (*sizeValue) String() string { return "" }

func (s *sizeValue) Set(text string) error {
	text = strings.ToLower(strings.TrimSpace(text))
	digits := strings.TrimRight(text, "kmgtib")
	unit := map[string]float64{
		"": 1, "b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12,
		"kib": 1 << 10, "mib": 1 << 20, "gib": 1 << 30, "tib": 1 << 40,
		"k": 1 << 10, "m": 1 << 20, "g": 1 << 30, "t": 1 << 40,
	}[text[len(digits):]]
	v, err := parseFinite(digits)
	if err != nil || v*unit < 1 || v*unit > 1<<62 {
		return errors.New("write a size like 4096, 512MiB or 2GB")
	}
	*s = sizeValue(v * unit)
	return nil
}

type crsValue string

func (*crsValue) Type() string   { return "CRS" }
func (*crsValue) String() string { return "" }

// Set also takes the path of a .prj or .wkt file.
func (c *crsValue) Set(text string) error {
	if extension := strings.ToLower(filepath.Ext(text)); extension == ".prj" || extension == ".wkt" {
		content, err := os.ReadFile(text)
		if err != nil {
			return err
		}
		text = strings.TrimPrefix(string(content), "\ufeff")
	}
	*c = crsValue(text)
	_, err := crs.Parse(text)
	return err
}

// classesValue sets the LiDAR classes of the options.
type classesValue importer.Options

func (*classesValue) Type() string   { return "LIST" }
func (*classesValue) String() string { return "" }

func (c *classesValue) Set(text string) error {
	if c.AllClasses = strings.EqualFold(text, "all"); c.AllClasses {
		return nil
	}
	for item := range strings.SplitSeq(text, ",") {
		class, err := strconv.ParseUint(strings.TrimSpace(item), 10, 8)
		if err != nil {
			return errors.New("list classes from 0 to 255, like 2,9, or say all")
		}
		c.Classes = append(c.Classes, int(class))
	}
	return nil
}

type duplicatesValue engine.Duplicates

func (*duplicatesValue) Type() string   { return "RULE" }
func (*duplicatesValue) String() string { return "" }

func (d *duplicatesValue) Set(text string) error {
	rule, ok := map[string]engine.Duplicates{
		"lowest": engine.KeepLowest, "highest": engine.KeepHighest, "mean": engine.KeepMean, "first": engine.KeepFirst,
	}[strings.ToLower(text)]
	if !ok {
		return errors.New("the rules are lowest, highest, mean and first")
	}
	*d = duplicatesValue(rule)
	return nil
}
