package hugepage

import "testing"

func TestAPageIsRipeOnceWhenItIsMostlyFull(t *testing.T) {
	clear(noted)
	const block = 8 << 10
	var at []uintptr
	for i := range uintptr(3 * size / block) {
		// The second page has a value in every other place only.
		if i*block/size == 1 && i%2 == 1 {
			continue
		}
		if page, ripe := note(8*size+i*block, block); ripe {
			at = append(at, page, i*block%size+block)
		}
	}
	if len(at) != 4 || [4]uintptr(at) != [4]uintptr{8 * size, enough, 10 * size, enough} {
		t.Errorf("got the pages and fillings %v", at)
	}
}
