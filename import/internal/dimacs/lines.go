package dimacs

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/tinquery/tinquery/import/internal/file"
	"github.com/tinquery/tinquery/internal/table/text"
)

// eachLine calls yield with the words of each line that is no comment.
func eachLine(f *file.File, watch file.Watcher, yield func(words [][]byte) error) error {
	stream, err := f.Open(watch)
	if err != nil {
		return err
	}
	defer stream.Close()
	lines := text.NewLines(text.Decode(stream))
	var words [][]byte
	for {
		line, err := lines.Next()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return fmt.Errorf("%s, line %d: %w", f.Path, lines.Number()+1, err)
		}
		if words = appendWords(words[:0], line); len(words) == 0 || isComment(words[0]) {
			continue
		}
		if err := yield(words); err != nil {
			return fmt.Errorf("%s, line %d: %w", f.Path, lines.Number(), err)
		}
	}
}

func appendWords(words [][]byte, line []byte) [][]byte {
	start := 0
	for i, b := range line {
		if b == ' ' || b == '\t' {
			if i > start {
				words = append(words, line[start:i])
			}
			start = i + 1
		}
	}
	if start < len(line) {
		words = append(words, line[start:])
	}
	return words
}

func isComment(word []byte) bool { return word[0] == 'c' || word[0] == '#' }

// Opens reports whether text begins as a DIMACS file does.
func Opens(head []byte) bool {
	for line := range bytes.FieldsFuncSeq(head, func(r rune) bool { return r == '\n' || r == '\r' }) {
		if words := appendWords(nil, line); len(words) > 0 && !isComment(words[0]) {
			return len(words) > 3 && string(words[0]) == "p" && (string(words[1]) == "sp" || string(words[1]) == "aux")
		}
	}
	return false
}

// natural reads a whole number that is not negative and fits 63 bits.
func natural(word []byte) (n int64, ok bool) {
	for _, b := range word {
		digit := int64(b - '0')
		if digit > 9 || n >= math.MaxInt64/10 && n > (math.MaxInt64-digit)/10 {
			return 0, false
		}
		n = n*10 + digit
	}
	return n, true
}

func nodeID(word []byte, nodes int64) (int64, error) {
	id, ok := natural(word)
	if !ok || id < 1 || id > nodes {
		return 0, fmt.Errorf("%.30q is not a node: the ids run from 1 to %d", word, nodes)
	}
	return id, nil
}

func unexpected(words [][]byte, want string) error {
	return fmt.Errorf("found %.60q where %q belongs", bytes.Join(words, []byte{' '}), want)
}
