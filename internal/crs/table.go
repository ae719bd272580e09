package crs

import (
	"archive/zip"
	_ "embed"
	"io"
	"math"
	"strconv"
	"strings"
	"sync"
)

//go:generate go run ./generate

// packedTable has the parts that generate/table.sql describes. Each is
// compressed on its own, and unpacked when it is first needed.
//
//go:embed epsg.zip
var packedTable string

// codesPerPart is the range of codes in each part that lists systems.
const codesPerPart = 500

type table struct {
	parts map[string]func() string
	// systems names the parts that list systems, in the order of their codes.
	systems []string
}

var loadTable = sync.OnceValue(openTable)

// openTable leaves a part empty if it cannot be unpacked. That needs no error of
// its own, since the table is compiled in and a test reads all of it.
func openTable() table {
	t := table{parts: map[string]func() string{}}
	archive, err := zip.NewReader(strings.NewReader(packedTable), int64(len(packedTable)))
	if err != nil {
		return t
	}
	for _, file := range archive.File {
		t.parts[file.Name] = sync.OnceValue(func() string { return unpack(file) })
		if strings.HasPrefix(file.Name, "systems/") {
			t.systems = append(t.systems, file.Name)
		}
	}
	return t
}

func unpack(file *zip.File) string {
	r, err := file.Open()
	if err != nil {
		return ""
	}
	var text strings.Builder
	text.Grow(int(file.UncompressedSize64) + 1)
	text.WriteByte('\n')
	if _, err := io.Copy(&text, r); err != nil {
		return ""
	}
	return text.String()
}

// part returns the lines of a part, each after a line feed.
func part(name string) string {
	if read, ok := loadTable().parts[name]; ok {
		return read()
	}
	return ""
}

// findLine returns the line of a part whose first field is key, or "".
func findLine(name, key string) string {
	text := part(name)
	at := strings.Index(text, "\n"+key+"\t")
	if at < 0 {
		return ""
	}
	line, _, _ := strings.Cut(text[at+1:], "\n")
	return line
}

// lookUp reads the fields after the key, and reports whether there is such a line.
func lookUp(name, key string, fields ...*string) bool {
	_, rest, ok := strings.Cut(findLine(name, key), "\t")
	split(rest, fields...)
	return ok
}

func split(line string, fields ...*string) {
	for _, field := range fields {
		*field, line, _ = strings.Cut(line, "\t")
	}
}

// number returns 0 for text that is no finite number.
func number(text string) float64 {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(math.Abs(value) <= math.MaxFloat64) {
		return 0
	}
	return value
}
