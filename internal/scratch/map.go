package scratch

// Map returns size bytes of zeros that are backed by a temporary file in dir, so
// that the system can take their pages back. release ends their use.
func Map(dir string, size int) (data []byte, release func(), err error) {
	if err := Room(dir, int64(size)); err != nil {
		return nil, nil, err
	}
	f, err := Create(dir)
	if err != nil {
		return nil, nil, err
	}
	// A hole that found no room when it was first written would be a fault.
	zeros := make([]byte, min(size, 256<<10))
	for done := 0; done < size && err == nil; done += len(zeros) {
		_, err = f.Write(zeros)
	}
	var unmap func()
	if err == nil {
		data, unmap, err = f.Map(size)
	}
	if err != nil {
		_ = f.Close()
		return nil, nil, err
	}
	return data, func() {
		unmap()
		_ = f.Close()
	}, nil
}

// Map maps the first bytes of the file, which must have been written: a full disk
// would otherwise show as a fault. They may be changed, until release is called.
func (f *File) Map(size int) (data []byte, release func(), err error) {
	data, err = mapWritable(f.file, size)
	return data, func() { unmap(data) }, f.failed("map", err)
}
