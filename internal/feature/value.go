package feature

import (
	"encoding/json"
	"math"
	"strconv"
	"strings"
)

// Value is a number, a text, a truth, a list or a record, or, as the zero value, nothing.
type Value struct {
	kind    valueKind
	number  float64
	integer int64
	text    string
}

type valueKind uint8

const (
	nothing valueKind = iota
	number
	integer
	text
	// An encoded value has its JSON as its text.
	encoded
)

// Number returns a value that is written in full, or nothing if v is not finite.
func Number(v float64) Value {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return Value{}
	}
	return Value{kind: number, number: v}
}

// Integer returns a value that is written exactly.
func Integer[T int | int64](v T) Value { return Value{kind: integer, integer: int64(v)} }

// Text returns a value that stays text in every format.
func Text(v string) Value { return Value{kind: text, text: v} }

// Bool returns true or false.
func Bool(v bool) Value { return Value{kind: encoded, text: strconv.FormatBool(v)} }

// List returns a list of values. CSV holds it as JSON.
func List(values ...Value) Value {
	return Value{kind: encoded, text: string(appendList(nil, "[]", len(values), func(dst []byte, i int) []byte {
		return values[i].appendJSON(dst)
	}))}
}

// Record returns values with names. CSV holds it as JSON.
func Record(names []string, values []Value) Value {
	return Value{kind: encoded, text: string(appendRecord(nil, names, values))}
}

func appendRecord(dst []byte, names []string, values []Value) []byte {
	return appendList(dst, "{}", len(names), func(dst []byte, i int) []byte {
		return values[i].appendJSON(append(appendString(dst, names[i]), ':'))
	})
}

func (v Value) appendJSON(dst []byte) []byte {
	switch v.kind {
	case nothing:
		return append(dst, "null"...)
	case text:
		return appendString(dst, v.text)
	case encoded:
		return append(dst, v.text...)
	case integer:
		return strconv.AppendInt(dst, v.integer, 10)
	}
	return appendNumber(dst, v.number)
}

func appendString(dst []byte, s string) []byte {
	if !strings.ContainsFunc(s, func(r rune) bool { return r < ' ' || r > '~' || strings.ContainsRune(`"\<>&`, r) }) {
		return append(append(append(dst, '"'), s...), '"')
	}
	quoted, _ := json.Marshal(s) // A string always marshals.
	return append(dst, quoted...)
}
