package table

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"github.com/tinquery/tinquery/internal/table/text"
)

const maxSampleRecords = 400

// record is a row of the sample.
type record struct {
	line, lastLine int
	comment        bool
	quoted         int
	fields         []string
}

// reading is the sample as one delimiter splits it.
type reading struct {
	delimiter byte
	records   []record
	// body is the later half of the records that are no comments. It lies below
	// any title and header, so it shows what rows look like.
	body []record
	err  error // that ended the reading early
}

func read(sample []byte, delimiter byte) reading {
	r := reading{delimiter: delimiter}
	s := newScanner(bytes.NewReader(sample), delimiter)
	for len(r.body) < maxSampleRecords {
		fields, err := s.next()
		if err != nil {
			if !errors.Is(err, io.EOF) {
				r.err = err
			}
			break
		}
		row := record{line: s.line, lastLine: s.lines.Number(), comment: s.comment, quoted: s.quoted}
		for _, field := range fields {
			row.fields = append(row.fields, text.String(field))
		}
		r.records = append(r.records, row)
		if !row.comment {
			r.body = append(r.body, row)
		}
	}
	// A table may name every row "#1", "#2" and so on.
	if len(r.body) < 2 && len(r.records) > 1 && r.records[len(r.records)-1].numbers() > 1 && !r.records[0].comment {
		r.body = r.records
	}
	r.body = r.body[len(r.body)/2:]
	return r
}

func (r record) numbers() int { return count(r.fields, isNumber) }

func count[T any](items []T, holds func(T) bool) int {
	n := 0
	for _, item := range items {
		if holds(item) {
			n++
		}
	}
	return n
}

// numbers counts the numbers in those rows of the body that the delimiter
// splits. It is -1 if the delimiter splits less than half of them.
func (r reading) numbers() int {
	split, numbers := 0, 0
	for _, row := range r.body {
		if len(row.fields) > 1 {
			split++
			numbers += row.numbers()
		}
	}
	if split == 0 || 2*split < len(r.body) {
		return -1
	}
	return numbers
}

// bestReading picks the delimiter that yields the most numbers. The comma comes
// last of the equals, since it may be a decimal mark.
func bestReading(sample []byte) reading {
	// Excel obeys and writes a first line such as sep=;
	if rest, ok := bytes.CutPrefix(sample, []byte("sep=")); ok && len(rest) > 0 && strings.IndexByte("\t;|, ", rest[0]) >= 0 {
		return read(sample, rest[0])
	}
	best, most := reading{delimiter: ','}, -1
	for _, delimiter := range []byte("\t;|,") {
		if bytes.IndexByte(sample, delimiter) < 0 {
			continue
		}
		r := read(sample, delimiter)
		if numbers := r.numbers(); numbers > most {
			best, most = r, numbers
		}
	}
	if best.delimiter != ',' {
		return best
	}
	// Spaces also part words, so they win only where no comma can be a delimiter.
	aligned := read(sample, spaces)
	// Split at its commas, 1,25 200,5 100 has as many numbers, but only a header
	// makes that likely.
	likelier := aligned.numbers() > most || aligned.numbers() >= 2*len(aligned.body) && aligned.numbers() > 0 && !slices.ContainsFunc(best.records, record.hasNames)
	if likelier && (most < 0 || !slices.ContainsFunc(aligned.body, record.hasLooseComma)) {
		return aligned
	}
	if most < 0 {
		return read(sample, ',')
	}
	return best
}

func (r record) hasNames() bool { return count(r.fields, isFamiliar) > 1 }

func (r record) hasLooseComma() bool {
	return slices.ContainsFunc(r.fields, func(f string) bool { return strings.Contains(f, ",") && (f[0] == ',' || !isNumber(f)) })
}
