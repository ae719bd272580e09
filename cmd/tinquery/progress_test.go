package main

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
	"testing/synctest"
	"time"

	"github.com/tinquery/tinquery/engine"
)

func TestTheBarTellsTheTimeLeftOfAShortOrALongPhase(t *testing.T) {
	times := regexp.MustCompile(`\[(\w+):(\w+)\]`)
	for _, whole := range []time.Duration{5 * time.Minute, time.Hour, 10 * time.Hour} {
		// The clock in here is simulated.
		synctest.Test(t, func(t *testing.T) {
			out, err := os.Create(filepath.Join(t.TempDir(), "terminal"))
			if err != nil {
				t.Fatal(err)
			}
			defer func() { _ = out.Close() }()
			bar := newProgressBar(out)
			bar.terminal = true
			const pause = 200 * time.Millisecond
			for done := time.Duration(0); done < whole/5; done += pause {
				bar.report(engine.Progress{Phase: "tiling", Done: int64(done), Total: int64(whole)})
				time.Sleep(pause)
			}
			text, err := os.ReadFile(out.Name())
			shown := times.FindAllStringSubmatch(string(text), -1)
			if err != nil || len(shown) < 15 {
				t.Fatalf("the bar is %q (%v)", text, err)
			}
			for _, pair := range shown[5:] {
				gone, _ := time.ParseDuration(pair[1])
				left, _ := time.ParseDuration(pair[2])
				if (gone + left - whole).Abs() > whole/50 {
					t.Fatalf("a phase of %v shows %s", whole, pair[0])
				}
			}
		})
	}
}
