package blocking

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/fnv"
)

// bbolt checksums only its two meta pages and trusts all others: on a damaged
// one it panics, faults, or recurses until the process dies. So bbolt writes a
// file, and this look-up, which trusts nothing, reads it. It also takes no
// lock, which a file that is written once does not need.
//
//	page:   id u64 | flags u16 | count u16 | overflow u32 | elements
//	branch: key offset u32 | key size u32 | child page u64
//	leaf:   flags u32 | key offset u32 | key size u32 | value size u32
//	bucket: root page u64 | sequence u64 | if the root is 0, a leaf page
//	meta:   magic u32 | version u32 | page size u32 | flags u32 | root bucket |
//	        freelist u64 | pages u64 | transaction u64 | FNV-1a u64
//
// A key's offset counts from its element, and a value follows its key.
const (
	boltMagic    = 0xED0CDAED
	boltVersion  = 2
	pageHeader   = 16
	elementSize  = 16
	bucketHeader = 16
	metaSize     = 64
	branchPage   = 1
	leafPage     = 2
	maxTreeDepth = 64
)

var (
	errPage  = errors.New("a page is malformed")
	errNoKey = errors.New("it is missing")
)

// pages is a bbolt file.
type pages struct {
	data []byte
	size int
	root []byte
}

func u32(data []byte, at int) int    { return int(binary.LittleEndian.Uint32(data[at:])) }
func u64(data []byte, at int) uint64 { return binary.LittleEndian.Uint64(data[at:]) }

func hasMagic(data []byte, page int) bool {
	return len(data) >= page+pageHeader+4 && u32(data, page+pageHeader) == boltMagic
}

func openPages(data []byte) (pages, error) {
	if !hasMagic(data, 0) && !hasMagic(data, pageSize) {
		return pages{}, ErrNotTinq
	}
	first, err := readMeta(data, 0)
	if err != nil {
		return pages{}, err
	}
	size := u32(first, 8)
	meta, err := readMeta(data, size)
	if err != nil {
		return pages{}, err
	}
	if u64(first, 48) > u64(meta, 48) {
		meta = first
	}
	if count := u64(meta, 40); count > uint64(len(data)/size) {
		return pages{}, damaged("its end", fmt.Errorf("it is cut short, at %d of %d bytes", len(data), count*uint64(size)))
	}
	return pages{data, size, meta[16 : 16+bucketHeader]}, nil
}

func readMeta(data []byte, page int) ([]byte, error) {
	if len(data) < page+pageHeader+metaSize {
		return nil, damaged("its end", fmt.Errorf("it is cut short, at %d bytes", len(data)))
	}
	meta := data[page+pageHeader:][:metaSize]
	sum := fnv.New64a()
	sum.Write(meta[:metaSize-8])
	if sum.Sum64() != u64(meta, metaSize-8) || u32(meta, 4) != boltVersion || u32(meta, 8) < pageHeader+metaSize {
		return nil, damaged(fmt.Sprintf("the meta page at byte %d", page), errChecksum)
	}
	return meta, nil
}

// get returns the value at a path of bucket names and a last key.
func (p pages) get(path ...string) ([]byte, error) {
	value := p.root
	for _, key := range path {
		var err error
		if value, err = p.search(value, []byte(key)); err != nil {
			return nil, err
		}
	}
	return value, nil
}

func (p pages) search(bucket, key []byte) ([]byte, error) {
	if len(bucket) < bucketHeader {
		return nil, errPage
	}
	page := bucket[bucketHeader:]
	if root := u64(bucket, 0); root != 0 {
		page = p.page(root)
	}
	for range maxTreeDepth {
		if len(page) < pageHeader {
			return nil, errPage
		}
		kind, count := binary.LittleEndian.Uint16(page[8:]), int(binary.LittleEndian.Uint16(page[10:]))
		if kind != branchPage && kind != leafPage || len(page) < pageHeader+count*elementSize {
			return nil, errPage
		}
		// Find the last element whose key is not above the one sought.
		var element, found []byte
		for low, high := 0, count; low < high; {
			mid := (low + high) / 2
			e := page[pageHeader+mid*elementSize:]
			k, ok := elementKey(e, kind)
			if !ok {
				return nil, errPage
			}
			if bytes.Compare(k, key) <= 0 {
				element, found, low = e, k, mid+1
			} else {
				high = mid
			}
		}
		switch {
		case element == nil, kind == leafPage && !bytes.Equal(found, key):
			return nil, errNoKey
		case kind == leafPage:
			value := element[u32(element, 4)+len(found):]
			if u32(element, 12) > len(value) {
				return nil, errPage
			}
			return value[:u32(element, 12)], nil
		}
		page = p.page(u64(element, 8))
	}
	return nil, errPage
}

func elementKey(element []byte, kind uint16) ([]byte, bool) {
	at := 0
	if kind == leafPage {
		at = 4
	}
	start := u32(element, at)
	end := start + u32(element, at+4)
	if end > len(element) {
		return nil, false
	}
	return element[start:end], true
}

// page returns the file from the start of a page on, or nothing.
func (p pages) page(id uint64) []byte {
	if id >= uint64(len(p.data)/p.size) {
		return nil
	}
	return p.data[int(id)*p.size:]
}
