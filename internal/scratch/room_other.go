//go:build !(linux || darwin || freebsd || windows)

package scratch

func freeBytes(string) (free uint64, known bool) { return 0, false }
