package main

import (
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func TestAPipedGraphWaitsInTheTempDir(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no /dev/stdin")
	}
	folder := t.TempDir()
	cmd := exec.CommandContext(t.Context(), "tinquery", "graph", "mst", "/dev/stdin", "--temp-dir", folder)
	cmd.Env = append(cmd.Environ(), "TMPDIR="+filepath.Join(folder, "nowhere"))
	// More than a pipe's reader holds in memory.
	cmd.Stdin = strings.NewReader("source,target,cost\n" + strings.Repeat("1000000000000,2000000000000,7\n", 50000))
	if out, err := cmd.CombinedOutput(); err != nil || !strings.HasPrefix(string(out), `{"cost":7,"edges":1,"nodes":2,"arcs":50000,`) {
		t.Errorf("%s (%v)", out, err)
	}
}
