package tiling

import (
	"github.com/tinquery/tinquery/internal/budget"
)

// ordinaryLoad is what any worker has for the lines or the like of its job.
const ordinaryLoad = 12 << 20

// Bear returns how many workers may each hold so many bytes at once. What is beyond the
// ordinary comes from the share for garbage. It fails if not even one can, and then
// names the work as [budget.Need] does.
func (s *Space) Bear(bytes int64, what string) (workers int, err error) {
	beyond := max(bytes-ordinaryLoad, 0)
	if beyond == 0 {
		return int(1 + s.spare/workerMemory), nil
	}
	return int(s.spare / 4 / beyond), budget.Need(s.Beside+baseMemory+s.spare, s.Beside+baseMemory+4*beyond, what)
}
