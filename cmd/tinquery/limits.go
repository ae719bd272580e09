package main

import (
	"errors"
	"fmt"
	"runtime/debug"

	"github.com/spf13/pflag"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/internal/budget"
	"github.com/tinquery/tinquery/internal/scratch"
)

// limitFlags are the flags of work that may outgrow memory.
type limitFlags struct {
	memory  sizeValue
	tempDir string
}

func (l *limitFlags) register(set *pflag.FlagSet) {
	set.Var(&l.memory, "memory", "the most memory to use, as 512MiB (default three quarters of what is free)")
	set.StringVar(&l.tempDir, "temp-dir", "", "the `DIR` for temporary files (default the output's, or else the system's)")
}

// within runs work with the garbage collector held to the budget, which it passes
// on. It names the flags in the errors that they can mend.
func (l *limitFlags) within(work func(memory int64) error) error {
	// Work may first need the folder after an hour, or only on a larger input.
	if l.tempDir != "" {
		trial, err := scratch.Create(l.tempDir)
		if err != nil {
			return fmt.Errorf("%w; name another folder with --temp-dir", err)
		}
		_ = trial.Close()
	}
	memory := budget.Resolve(int64(l.memory))
	// Work refuses less than this, and must not crawl while it counts what it needs.
	const leastLimit = 32 << 20
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(min(max(memory, leastLimit), debug.SetMemoryLimit(-1))))
	switch err := work(memory); {
	case errors.Is(err, engine.ErrMemory):
		return fmt.Errorf("%w; allow more with --memory", err)
	case errors.Is(err, engine.ErrNoRoom):
		return fmt.Errorf("%w; make room, or choose another disk with -o or --temp-dir", err)
	default:
		return err
	}
}
