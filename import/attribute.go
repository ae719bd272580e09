package importer

import (
	"github.com/tinquery/tinquery/import/internal/feature"
	"github.com/tinquery/tinquery/internal/table"
)

// maxNames bounds what is remembered of a file's attributes, which in GeoJSON
// may differ from feature to feature.
const maxNames = 4096

// attribute finds a field whose name may be spelt in another case or with other
// punctuation.
type attribute struct {
	name    string
	matches map[string]bool
	// found is how the file spells the name, once a feature has it.
	found string
}

func (a *attribute) value(f *feature.Feature) []byte {
	var loose []byte
	for _, field := range f.Fields {
		if field.Name == a.name {
			if a.found = field.Name; len(field.Value) > 0 {
				return field.Value
			}
			continue
		}
		match, known := a.matches[field.Name]
		if !known {
			if a.matches == nil || len(a.matches) == maxNames {
				a.matches = map[string]bool{}
			}
			match = table.Find([]string{field.Name}, a.name) == 0 && feature.ColumnUnit(field.Name) == feature.ColumnUnit(a.name)
			a.matches[field.Name] = match
		}
		if match && len(loose) == 0 {
			a.found, loose = field.Name, field.Value
		}
	}
	return loose
}

// nameList collects distinct names in the order in which they come.
type nameList struct {
	names []string
	seen  map[string]bool
}

// add reports whether the name is new.
func (l *nameList) add(name string) bool {
	if l.seen[name] || len(l.names) == maxNames {
		return false
	}
	if l.seen == nil {
		l.seen = map[string]bool{}
	}
	l.names, l.seen[name] = append(l.names, name), true
	return true
}
