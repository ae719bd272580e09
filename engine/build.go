package engine

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"

	"github.com/tinquery/tinquery/blocking"
	"github.com/tinquery/tinquery/internal/budget"
	"github.com/tinquery/tinquery/internal/crs"
	"github.com/tinquery/tinquery/source"
)

// Progress says how far a build has come.
type Progress struct {
	// Phase names the work in hand for people, such as "reading".
	Phase string
	// Done is the part of Total that is finished. Total is 0 if it is unknown.
	Done, Total int64
}

// The errors of a build that does not fit. Each says how much is needed, and the
// build leaves nothing behind.
var (
	ErrMemory = budget.ErrTooSmall
	ErrNoRoom = blocking.ErrNoRoom
)

var errNoSource = errors.New("the build has no source")

// reporter passes progress to the caller's callback, one call at a time.
type reporter struct {
	mu       sync.Mutex
	callback func(Progress)
}

// phase returns the function through which one phase reports.
func (r *reporter) phase(name string) func(done, total int64) {
	return func(done, total int64) { r.report(name, done, total) }
}

func (r *reporter) report(phase string, done, total int64) {
	if r.callback == nil {
		return
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.callback(Progress{phase, done, total})
}

// workerCount resolves the Workers option of a build.
func workerCount(option int) int {
	if option > 0 {
		return option
	}
	return runtime.GOMAXPROCS(0)
}

// writeFile has fill write a file, and puts it at path if all goes well. The
// file is started first, so that a bad path fails before any long work.
func writeFile(ctx context.Context, path string, fill func(*blocking.Writer) error) (size int64, err error) {
	w, err := blocking.Create(path)
	if err != nil {
		return 0, err
	}
	defer w.Abort()
	if err := fill(w); err != nil {
		return 0, err
	}
	if err := ctx.Err(); err != nil {
		return 0, err
	}
	return w.Commit()
}

// sourceCRS returns the coordinate system that a source declares.
func sourceCRS(info source.Info) (crs.CRS, error) {
	system, err := crs.Parse(info.CRS)
	if err != nil {
		return crs.CRS{}, inSource(info, err)
	}
	if info.HeightUnit == "" {
		return system, nil
	}
	unit, err := crs.ParseUnit(info.HeightUnit)
	if err != nil {
		return crs.CRS{}, inSource(info, err)
	}
	return system.WithHeightUnit(unit), nil
}

// inSource names the source in an error about its content.
func inSource(info source.Info, err error) error {
	if info.Name == "" {
		return err
	}
	return fmt.Errorf("%s: %w", info.Name, err)
}
