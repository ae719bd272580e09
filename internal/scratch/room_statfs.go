//go:build linux || darwin || freebsd

package scratch

import "syscall"

func freeBytes(folder string) (free uint64, known bool) {
	var disk syscall.Statfs_t
	// Some network and user-space file systems report no size at all.
	if syscall.Statfs(folder, &disk) != nil || disk.Blocks == 0 {
		return 0, false
	}
	return uint64(max(disk.Bavail, 0)) * uint64(disk.Bsize), true //nolint:unconvert // The types differ between systems.
}
