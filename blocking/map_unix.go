//go:build unix

package blocking

import (
	"errors"
	"os"
	"syscall"

	"golang.org/x/sys/unix"
)

func mapFile(f *os.File, size int) ([]byte, error) {
	return syscall.Mmap(int(f.Fd()), 0, size, syscall.PROT_READ, syscall.MAP_SHARED)
}

func unmap(data []byte) error { return syscall.Munmap(data) }

const readAhead, readSparingly, readNow = unix.MADV_NORMAL, unix.MADV_RANDOM, unix.MADV_WILLNEED

// advise tells the system how mapped pages will be read. It is free to refuse.
func advise(pages []byte, how int) { _ = unix.Madvise(pages, how) }

// syncFolder makes a rename in the folder durable, where its file system can.
func syncFolder(path string) error {
	folder, err := os.Open(path)
	if err != nil {
		return err
	}
	if err = folder.Sync(); errors.Is(err, syscall.EINVAL) || errors.Is(err, errors.ErrUnsupported) {
		err = nil
	}
	return errors.Join(err, folder.Close())
}
