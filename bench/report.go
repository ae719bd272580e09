package main

import (
	"fmt"
	"io"
	"runtime"
	"time"
)

// report is the table that a run prints.
type report struct {
	rows [][4]string
	bars []bar
}

// heading starts the rows of a part.
func (r *report) heading(part string) { r.rows = append(r.rows, [4]string{"**" + part + "**"}) }

// target adds a row that has a target, and says whether it is met.
func (r *report) target(what, target, measured string, met bool) {
	verdict := "MISSED"
	if met {
		verdict = "met"
	}
	r.rows = append(r.rows, [4]string{what, target, measured, verdict})
}

// figure adds a row that has no target.
func (r *report) figure(what, measured string) {
	r.rows = append(r.rows, [4]string{what, "", measured, ""})
}

func (r *report) print(w io.Writer) {
	fmt.Fprintf(w, "%s, %s/%s, %d cores\n\n", runtime.Version(), runtime.GOOS, runtime.GOARCH, runtime.NumCPU())
	fmt.Fprint(w, "| What | Target | Measured | |\n|---|---|---|---|\n")
	for _, row := range r.rows {
		fmt.Fprintf(w, "| %s | %s | %s | %s |\n", row[0], row[1], row[2], row[3])
	}
}

// fastest returns the least of several timings of work, which is the one least
// disturbed by other programs.
func fastest(repeats int, work func() error) (time.Duration, error) {
	var best time.Duration
	for i := range repeats {
		runtime.GC()
		start := time.Now()
		if err := work(); err != nil {
			return 0, err
		}
		if took := time.Since(start); i == 0 || took < best {
			best = took
		}
	}
	return best, nil
}

// onOneThread runs work with the garbage collector on its thread too.
func onOneThread(work func() error) error {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	return work()
}
