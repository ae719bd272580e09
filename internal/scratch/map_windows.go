package scratch

import (
	"errors"
	"os"
	"syscall"
	"unsafe"
)

func mapWritable(f *os.File, size int) ([]byte, error) {
	mapping, err := syscall.CreateFileMapping(syscall.Handle(f.Fd()), nil, syscall.PAGE_READWRITE, 0, 0, nil)
	if err != nil {
		return nil, err
	}
	// The view keeps the mapping alive.
	address, err := syscall.MapViewOfFile(mapping, syscall.FILE_MAP_WRITE, 0, 0, uintptr(size))
	if err = errors.Join(err, syscall.CloseHandle(mapping)); err != nil {
		return nil, err
	}
	return unsafe.Slice((*byte)(unsafe.Add(nil, address)), size), nil
}

func unmap(data []byte) { _ = syscall.UnmapViewOfFile(uintptr(unsafe.Pointer(unsafe.SliceData(data)))) }
