package budget

import "golang.org/x/sys/unix"

// freeMemory counts two thirds of the memory as free. macOS keeps nearly none free
// in fact, and compresses what other programs hold when it must.
func freeMemory() (int64, bool) {
	total, err := unix.SysctlUint64("hw.memsize")
	return int64(total / 3 * 2), err == nil
}
