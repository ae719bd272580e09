package scratch

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
)

const lockName = "lock"

// Folder is a temporary folder, locked while its process lives.
type Folder struct {
	path string
	lock *os.File
}

// NewFolder makes a folder in dir, by default the system's for temporary files. It
// first removes those that killed runs have left there.
func NewFolder(dir string) (*Folder, error) {
	dir = orDefault(dir)
	sweep(dir)
	// Another run's sweep may take the folder before it is locked.
	for tries := 1; ; tries++ {
		f := &Folder{path: newName(dir)}
		if err := os.Mkdir(f.path, 0o700); err != nil {
			return nil, Cause(err)
		}
		err := f.hold()
		if err == nil {
			return f, nil
		}
		f.Remove()
		if !errors.Is(err, fs.ErrNotExist) || tries == 100 {
			return nil, Cause(err)
		}
	}
}

func (f *Folder) hold() (err error) {
	if f.lock, err = os.OpenFile(f.Path(lockName), os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o600); err != nil {
		return err
	}
	lock(f.lock)
	_, err = os.Stat(f.Path(lockName))
	return err
}

// Path returns the path of a file in the folder.
func (f *Folder) Path(name string) string { return filepath.Join(f.path, name) }

// Remove removes the folder and all in it, as far as it can. It may be repeated.
func (f *Folder) Remove() {
	empty(f.path)
	if f.lock != nil {
		_ = f.lock.Close()
	}
	_ = os.Remove(f.Path(lockName))
	_ = os.Remove(f.path)
}

// empty removes all but the lock, by which a later sweep knows the folder.
func empty(folder string) {
	entries, _ := os.ReadDir(folder)
	for _, entry := range entries {
		if entry.Name() != lockName {
			_ = os.RemoveAll(filepath.Join(folder, entry.Name()))
		}
	}
}

// sweep removes what dead runs have left. What it cannot remove does no harm.
func sweep(dir string) {
	folder, err := os.Open(dir)
	if err != nil {
		return
	}
	defer func() { _ = folder.Close() }()
	for {
		entries, err := folder.ReadDir(1024)
		for _, entry := range entries {
			if !isName(entry.Name()) {
				continue
			}
			path := filepath.Join(dir, entry.Name())
			if entry.IsDir() {
				ifAbandoned(filepath.Join(path, lockName), func() { empty(path) })
			}
			// This takes only an empty folder, or a File that still had its name.
			_ = os.Remove(path)
		}
		if err != nil {
			return
		}
	}
}
