package budget

import (
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

func freeMemory() (int64, bool) { return freeIn(os.DirFS("/")) }

// controller names the files of one version of the memory control groups.
type controller struct{ root, limit, anonymous string }

var (
	version1 = controller{"sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss"}
	version2 = controller{"sys/fs/cgroup", "memory.max", "anon"}
)

// freeIn returns the least of what the machine has available and what each control
// group round the process has left.
func freeIn(system fs.FS) (int64, bool) {
	var frees []int64
	if kib, ok := number(system, "proc/meminfo", "MemAvailable:"); ok {
		frees = append(frees, kib<<10)
	}
	groups, _ := fs.ReadFile(system, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		switch parts := strings.SplitN(strings.TrimSpace(line), ":", 3); {
		case len(parts) < 3:
		case parts[1] == "":
			frees = version2.appendLeft(frees, system, parts[2])
		case slices.Contains(strings.Split(parts[1], ","), "memory"):
			frees = version1.appendLeft(frees, system, parts[2])
		}
	}
	if frees == nil {
		return 0, false
	}
	return slices.Min(frees), true
}

// appendLeft goes up to the root, since a limit holds for all groups below, and a
// container may see its own group there.
func (c controller) appendLeft(frees []int64, system fs.FS, group string) []int64 {
	for group = path.Clean("/" + group); ; group = path.Dir(group) {
		if limit, ok := number(system, path.Join(c.root, group, c.limit), ""); ok {
			used, _ := number(system, path.Join(c.root, group, "memory.stat"), c.anonymous)
			frees = append(frees, limit-used)
		}
		if group == "/" {
			return frees
		}
	}
}

// number returns the number after a word in a file, or with no word the first.
func number(system fs.FS, name, word string) (int64, bool) {
	text, _ := fs.ReadFile(system, name)
	words := append([]string{""}, strings.Fields(string(text))...)
	at := slices.Index(words, word) + 1
	if at == 0 || at == len(words) {
		return 0, false
	}
	n, err := strconv.ParseInt(words[at], 10, 64)
	return n, err == nil
}
