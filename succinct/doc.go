// Package succinct stores bits and integers in close to the least space, and
// answers queries on them without unpacking.
//
// [BitVector] has rank and select in constant time (Dillabaugh, He, Maheshwari
// and Zeh, "I/O-Efficient Path Traversal in Planar Graphs", Lemma 1a). [Packed]
// holds integers of one width. [EliasFano] holds n sorted integers below u in
// about 2 + lg(u/n) bits each, and serves where that paper has a sparse bit
// vector (Lemma 1b).
//
// All three are immutable and safe for many goroutines. Each is written with
// its Append method and read with a Parse function, which returns the bytes
// that follow it. Like a slice, each panics on an index out of range.
package succinct

import "errors"

// ErrMalformed is returned for bytes that no Append method wrote.
var ErrMalformed = errors.New("malformed succinct structure")
