//go:build !(linux || darwin || windows)

package budget

func freeMemory() (int64, bool) { return 0, false }
