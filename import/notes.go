package importer

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/tinquery/tinquery/import/internal/feature"
)

// fileNotes keeps the notes on hundreds of tiles to a few lines.
type fileNotes struct {
	texts []string
	paths map[string][]string // of the files with each text
}

func (n *fileNotes) add(path string, notes []string) {
	if n.paths == nil {
		n.paths = map[string][]string{}
	}
	for _, text := range notes {
		if n.paths[text] == nil {
			n.texts = append(n.texts, text)
		}
		n.paths[text] = append(n.paths[text], path)
	}
}

// list gives each note once, after the files that it is about. Of notes that
// differ only in their numbers it gives the first few.
func (n *fileNotes) list(files int) []string {
	const mostAlike = 3
	if files == 1 {
		return n.texts
	}
	var notes []string
	alike, last, unlisted := map[string]int{}, map[string]int{}, map[int]int64{}
	for _, text := range n.texts {
		shape := strings.Join(slices.DeleteFunc(strings.Fields(text), func(word string) bool { return unicode.IsDigit(rune(word[0])) }), " ")
		if alike[shape]++; alike[shape] > mostAlike {
			unlisted[last[shape]] += int64(len(n.paths[text]))
			continue
		}
		last[shape] = len(notes)
		notes = append(notes, listPaths(n.paths[text], 2)+": "+text)
	}
	for i, count := range unlisted {
		notes[i] += fmt.Sprintf(" The like holds for %s.", feature.Count(count, "other file"))
	}
	return notes
}

// listPaths names so many files, and counts the rest.
func listPaths(paths []string, most int) string {
	if len(paths) <= most+1 {
		return strings.Join(paths, ", ")
	}
	return fmt.Sprintf("%s and %d other files", strings.Join(paths[:most], ", "), len(paths)-most)
}
