package main

import (
	_ "embed"
	"encoding/binary"
	"fmt"
	"os"

	"github.com/paulmach/orb"
)

//go:embed peers/cgal.cpp
var cgalSource []byte

// cgalResult is what peers/cgal.cpp prints. Times are seconds.
type cgalResult struct {
	triangles, walked, inside int64
	build, walk, locate       float64
}

// timeCGAL compiles the peer against the system's CGAL, and runs it.
func (r *run) timeCGAL(points, ends, queries []orb.Point) (result cgalResult, err error) {
	code, program := r.temporary("cgal.cpp"), r.temporary("cgal")
	if err := os.WriteFile(code, cgalSource, 0o600); err != nil {
		return result, err
	}
	if _, err := r.command("c++", "-O3", "-DNDEBUG", "-std=c++17", code, "-o", program, "-lgmp", "-lmpfr"); err != nil {
		return result, fmt.Errorf("a C++ compiler and CGAL are needed (Debian: g++ libcgal-dev): %w", err)
	}
	var files []string
	for i, list := range [][]orb.Point{points, ends, queries} {
		files = append(files, r.temporary(fmt.Sprint("cgal", i)))
		data, err := binary.Append(nil, binary.NativeEndian, list)
		if err == nil {
			err = os.WriteFile(files[i], data, 0o600)
		}
		if err != nil {
			return result, err
		}
	}
	out, err := r.command(program, files...)
	if err == nil {
		_, err = fmt.Sscan(out, &result.triangles, &result.build, &result.walked, &result.walk, &result.inside, &result.locate)
	}
	return result, err
}
