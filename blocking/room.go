package blocking

import (
	"path/filepath"

	"github.com/tinquery/tinquery/internal/scratch"
)

// ErrNoRoom says that a file would not fit on its disk.
var ErrNoRoom = scratch.ErrNoRoom

// Room fails with [ErrNoRoom] if the file's disk has no room for that many more
// bytes. Where the system does not tell, it succeeds.
func (w *Writer) Room(bytes int64) error { return scratch.Room(filepath.Dir(w.path), bytes) }

// SharesDisk reports whether temporary files in a folder, by default the file's own,
// take from the file's room.
func (w *Writer) SharesDisk(dir string) bool {
	return dir == "" || scratch.SameDisk(dir, filepath.Dir(w.path))
}
