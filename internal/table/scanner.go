package table

import (
	"bytes"
	"errors"
	"io"

	"github.com/tinquery/tinquery/internal/table/text"
)

// spaces is the delimiter that stands for any run of spaces and tabs.
const spaces = ' '

var errOpenQuote = errors.New("a quote opens here and never closes")

// scanner splits text into records.
type scanner struct {
	lines     *text.Lines
	delimiter byte

	line    int  // on which the last record began
	comment bool // whether it began with # or //
	quoted  int  // how many of its fields are in quotes
	// empty counts the rows just above it that have fields, all of them empty.
	empty int

	fields   [][]byte
	unquoted []byte // holds the fields of a record with quotes
	ends     []int  // of the fields in unquoted
}

func newScanner(r io.Reader, delimiter byte) *scanner {
	return &scanner{lines: text.NewLines(r), delimiter: delimiter}
}

// next returns the next record that has a field with anything in it.
func (s *scanner) next() ([][]byte, error) {
	for s.empty = 0; ; {
		s.line = s.lines.Number() + 1
		line, err := s.lines.Next()
		if err != nil {
			return nil, err
		}
		start := trim(line)
		s.comment = len(start) > 0 && start[0] <= '/' && isComment(start)
		s.fields, s.quoted = s.fields[:0], 0
		switch {
		case bytes.IndexByte(line, '"') >= 0:
			if err := s.splitQuoted(line); err != nil {
				return nil, err
			}
		case s.delimiter == spaces:
			s.splitSpaces(start)
		default:
			s.split(line)
		}
		if !blank(s.fields) {
			return s.fields, nil
		}
		if len(s.fields) > 1 || s.quoted > 0 {
			s.empty++
		}
	}
}

func (s *scanner) split(line []byte) {
	for {
		end := bytes.IndexByte(line, s.delimiter)
		if end < 0 {
			s.fields = append(s.fields, trim(line))
			return
		}
		s.fields, line = append(s.fields, trim(line[:end])), line[end+1:]
	}
}

func (s *scanner) splitSpaces(line []byte) {
	start := 0
	for i, b := range line {
		if isSpace(b) {
			if i > start {
				s.fields = append(s.fields, line[start:i])
			}
			start = i + 1
		}
	}
	s.fields = append(s.fields, line[start:])
}

// splitQuoted follows RFC 4180, but lets a quote inside a field, as in 5'3",
// stand for itself.
func (s *scanner) splitQuoted(line []byte) error {
	s.unquoted, s.ends = s.unquoted[:0], s.ends[:0]
	for more := true; more; {
		for len(line) > 0 && isSpace(line[0]) && (line[0] != s.delimiter || s.delimiter == spaces) {
			line = line[1:]
		}
		if len(line) > 0 && line[0] == '"' {
			s.quoted++
			var err error
			if line, err = s.readQuoted(line[1:]); err != nil {
				return err
			}
		}
		end := bytes.IndexByte(line, s.delimiter)
		if s.delimiter == spaces {
			end = bytes.IndexAny(line, " \t")
		}
		if more = end >= 0; !more {
			end = len(line)
		}
		s.unquoted = append(s.unquoted, line[:end]...)
		s.ends = append(s.ends, len(s.unquoted))
		line = line[min(end+1, len(line)):]
		more = more && (s.delimiter != spaces || len(trim(line)) > 0)
	}
	start := 0
	for _, end := range s.ends {
		s.fields, start = append(s.fields, trim(s.unquoted[start:end])), end
	}
	return nil
}

// readQuoted reads to the closing quote, which may be on a later line, and
// returns what follows it.
func (s *scanner) readQuoted(line []byte) ([]byte, error) {
	for {
		inside, after, closed := bytes.Cut(line, []byte{'"'})
		s.unquoted = append(s.unquoted, inside...)
		switch {
		case closed && len(after) > 0 && after[0] == '"':
			s.unquoted, line = append(s.unquoted, '"'), after[1:]
		case closed && s.lines.Number() > s.line && !s.endsField(after):
			// This quote opens a field of its own, so whole rows would be lost.
			return nil, errOpenQuote
		case closed, s.comment:
			return after, nil
		default:
			var err error
			if line, err = s.lines.Next(); errors.Is(err, io.EOF) || len(s.unquoted) > text.MaxLine {
				return nil, errOpenQuote
			} else if err != nil {
				return nil, err
			}
			s.unquoted = append(s.unquoted, '\n')
		}
	}
}

func (s *scanner) endsField(rest []byte) bool {
	return len(rest) == 0 || rest[0] == s.delimiter || isSpace(rest[0])
}

// isComment tells a comment from a row that begins with a spreadsheet's error,
// or with the hashes of a cell that was too narrow.
func isComment(line []byte) bool {
	for _, cell := range [...]string{"#N/A", "#NV", "#DIV/0!", "#VALUE!", "#WERT!", "#REF!", "#NAME?", "#NUM!", "#NULL!"} {
		if bytes.HasPrefix(line, []byte(cell)) {
			return false
		}
	}
	if rest := bytes.TrimLeft(line, "#"); len(rest) > 0 && len(line)-len(rest) > 2 && (rest[0] == ',' || rest[0] == ';') {
		return false
	}
	return line[0] == '#' || bytes.HasPrefix(line, []byte("//"))
}

func isSpace(b byte) bool { return b == ' ' || b == '\t' }

func trim(field []byte) []byte {
	for len(field) > 0 && isSpace(field[0]) {
		field = field[1:]
	}
	for len(field) > 0 && isSpace(field[len(field)-1]) {
		field = field[:len(field)-1]
	}
	return field
}

func blank(fields [][]byte) bool {
	for _, field := range fields {
		if len(field) > 0 {
			return false
		}
	}
	return true
}
