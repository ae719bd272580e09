package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"time"
)

// binary returns the path of the tinquery command, which it builds once.
func (r *run) binary() (string, error) {
	program := r.temporary("tinquery.exe")
	if _, err := os.Stat(program); err == nil {
		return program, nil
	}
	root, err := r.moduleRoot()
	if err == nil {
		_, err = r.command("go", "build", "-C", root, "-o", program, "./cmd/tinquery")
	}
	return program, err
}

// usage is what one run of the command printed and took.
type usage struct {
	output    string
	wall, cpu time.Duration
	// anonymous is the peak of its resident anonymous memory, in bytes.
	anonymous int64
}

// watched runs the tinquery command, and looks at its memory every 2 ms. It needs
// the /proc of Linux.
func (r *run) watched(args ...string) (usage, error) {
	program, err := r.binary()
	if err != nil {
		return usage{}, err
	}
	cmd := exec.CommandContext(r.ctx, program, args...)
	var stdout, stderr strings.Builder
	cmd.Stdout, cmd.Stderr = &stdout, &stderr
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return usage{}, err
	}
	ended := make(chan error, 1)
	go func() { ended <- cmd.Wait() }()
	var used usage
	for tick := time.Tick(2 * time.Millisecond); ; {
		select {
		case <-tick:
			used.anonymous = max(used.anonymous, anonymousMemory(cmd.Process.Pid))
		case err := <-ended:
			used.output, used.wall = stdout.String(), time.Since(start)
			used.cpu = cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()
			if err != nil {
				return used, fmt.Errorf("tinquery %s: %w\n%s", strings.Join(args, " "), err, stderr.String())
			}
			if used.anonymous == 0 {
				return used, errors.New("the memory of a process cannot be read from /proc")
			}
			return used, nil
		}
	}
}

// anonymousMemory returns 0 once the process has ended.
func anonymousMemory(pid int) int64 {
	status, _ := os.ReadFile(fmt.Sprintf("/proc/%d/status", pid))
	_, rest, _ := strings.Cut(string(status), "RssAnon:")
	var kib int64
	_, _ = fmt.Sscan(rest, &kib)
	return kib << 10
}
