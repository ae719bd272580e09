// Package budget says how much memory a build may use.
//
// A budget covers the anonymous memory of the whole process. Mapped files do not
// count, since the system takes their pages back when it needs them.
package budget

import (
	"errors"
	"fmt"
	"sync"
)

// ErrTooSmall says that work does not fit the memory budget.
var ErrTooSmall = errors.New("the memory budget is too small")

const (
	// unknownMachine stands in where the system does not tell its memory.
	unknownMachine = 4 << 30
	// least is the smallest default: what any terrain needs.
	least = 96 << 20
)

// Resolve returns the budget that an option names. 0 or less gives three quarters of
// the memory that was free for this process, on its machine and in its container,
// when it first asked.
func Resolve(option int64) int64 {
	if option > 0 {
		return option
	}
	return machineBudget()
}

var machineBudget = sync.OnceValue(func() int64 {
	free, known := freeMemory()
	if !known {
		free = unknownMachine
	}
	return max(free/4*3, least)
})

// Need fails with [ErrTooSmall] if a budget is less than what some work needs. The
// work is named as a sentence's subject, such as "a terrain".
func Need(have, need int64, what string) error {
	if have >= need {
		return nil
	}
	given := fmt.Sprintf("%dMiB", have>>20)
	if have < 1<<20 { // The unit was probably left out.
		given = fmt.Sprintf("%d bytes", have)
	}
	// Rounded up, so that a user who gives this size back succeeds.
	return fmt.Errorf("%w: %s needs %dMiB, and the budget is %s", ErrTooSmall, what, (need-1)>>20+1, given)
}
