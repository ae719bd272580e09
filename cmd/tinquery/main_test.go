package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"tinquery": main}) }

// params gives each script the sample terrain and two more commands.
func params(dir string) testscript.Params {
	return testscript.Params{
		Dir: dir,
		Setup: func(env *testscript.Env) error {
			env.Setenv("DATA", os.Getenv("TINQUERY_DATA"))
			return os.CopyFS(filepath.Join(env.WorkDir, "testdata", "terrains"), os.DirFS("../../testdata/terrains"))
		},
		Condition: func(name string) (bool, error) {
			if name != "data" {
				return false, errors.New("no such condition")
			}
			return os.Getenv("TINQUERY_DATA") != "", nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){
			// exits CODE ARGS... runs tinquery, and expects that exit code.
			"exits": func(ts *testscript.TestScript, _ bool, args []string) {
				code := 0
				if exit, ok := errors.AsType[*exec.ExitError](ts.Exec("tinquery", args[1:]...)); ok {
					code = exit.ExitCode()
				}
				if strconv.Itoa(code) != args[0] {
					ts.Fatalf("the exit code is %d", code)
				}
			},
			// spoil FILE flip|cut changes a byte of each page after the first
			// two, or cuts the file in half.
			"spoil": func(ts *testscript.TestScript, _ bool, args []string) {
				data := []byte(ts.ReadFile(args[0]))
				if args[1] == "cut" {
					data = data[:len(data)/2]
				}
				for at := 3*4096 - 1000; args[1] == "flip" && at < len(data); at += 4096 {
					data[at] ^= 4
				}
				ts.Check(os.WriteFile(ts.MkAbs(args[0]), data, 0o600))
			},
		},
	}
}

func TestScripts(t *testing.T) { testscript.Run(t, params("testdata")) }

// TestDocs runs the tinquery commands in the pages' sh blocks, in order. A json
// block after one is what its output starts with, to the digits shown.
func TestDocs(t *testing.T) {
	folder := t.TempDir()
	blocks := regexp.MustCompile("(?s)```(sh|json)\n(.*?)```")
	cutDigits := regexp.MustCompile(`\s*…`)
	// A script has single quotes only, and doubles one that is text.
	doubleQuoted := regexp.MustCompile(`"[^"]*"`)
	requote := func(text string) string { return "'" + strings.ReplaceAll(text[1:len(text)-1], "'", "''") + "'" }
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	for _, page := range append(pages, "../../README.md") {
		text, err := os.ReadFile(page)
		if err != nil {
			t.Fatal(err)
		}
		if !slices.Contains([]string{"README.md", "cli.md", "terrain.md", "roads.md", "graphs.md"}, filepath.Base(page)) {
			continue
		}
		var script strings.Builder
		for _, block := range blocks.FindAllStringSubmatch(strings.ReplaceAll(string(text), "\r", ""), -1) {
			if block[1] == "json" {
				pattern := cutDigits.ReplaceAllString(regexp.QuoteMeta(strings.Join(strings.Fields(block[2]), "")), ".*")
				script.WriteString("stdout '^" + pattern + "'\n")
				continue
			}
			for line := range strings.Lines(block[2]) {
				if line = strings.Replace(line, "go run ./cmd/tinquery", "tinquery", 1); strings.HasPrefix(line, "tinquery ") {
					script.WriteString("exec " + doubleQuoted.ReplaceAllStringFunc(line, requote))
				}
			}
		}
		if strings.Count(script.String(), "exec ") < 3 {
			t.Fatalf("%s has too few commands:\n%s", page, script.String())
		}
		if err := os.WriteFile(filepath.Join(folder, filepath.Base(page)+".txtar"), []byte(script.String()), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	testscript.Run(t, params(folder))
}
