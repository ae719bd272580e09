package main

import (
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/tinquery/tinquery/engine"
)

// quietTime is how long a build runs before it shows a bar.
const quietTime = 300 * time.Millisecond

// progressBar shows the phase of a long build, on a terminal only.
type progressBar struct {
	out      *os.File
	terminal bool
	started  time.Time
	phase    string
	bar      *progressbar.ProgressBar
}

func newProgressBar(out *os.File) *progressBar {
	return &progressBar{out: out, terminal: term.IsTerminal(int(out.Fd())), started: time.Now()}
}

func (p *progressBar) report(progress engine.Progress) {
	if !p.terminal || time.Since(p.started) < quietTime {
		return
	}
	// The bar counts shares of a phase, since phases count in different units. It
	// takes its pace from the last five seconds, in which many shares must pass.
	const full = 1 << 30
	if progress.Phase != p.phase {
		p.clear()
		p.phase = progress.Phase
		p.bar = progressbar.NewOptions(full,
			progressbar.OptionSetWriter(p.out), progressbar.OptionSetDescription(p.phase),
			progressbar.OptionSetRenderBlankState(true), progressbar.OptionThrottle(50*time.Millisecond),
			progressbar.OptionSetWidth(30))
	}
	if progress.Total > 0 {
		// A bar that cannot be drawn is no reason to stop a build.
		_ = p.bar.Set(min(int(full*float64(progress.Done)/float64(progress.Total)), full-1))
	}
}

func (p *progressBar) clear() {
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}
