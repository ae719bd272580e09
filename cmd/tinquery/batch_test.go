package main

import (
	"bufio"
	"bytes"
	"context"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/spf13/pflag"
)

// patience is how long a test waits for what would otherwise never come.
const patience = time.Minute

// chain builds the road 1, 2 … n, whose k-th edge costs k.
func chain(tb testing.TB, n int) string {
	tb.Helper()
	edges := []byte("source,target,cost\n")
	for k := 1; k < n; k++ {
		edges = fmt.Appendf(edges, "%d,%d,%d\n%d,%d,%d\n", k, k+1, k, k+1, k, k)
	}
	source := filepath.Join(tb.TempDir(), "edges.csv")
	if err := os.WriteFile(source, edges, 0o600); err != nil {
		tb.Fatal(err)
	}
	if err := inProcess(nil, io.Discard, "build", "network", source, "-o", source+".tinq"); err != nil {
		tb.Fatal(err)
	}
	return source + ".tinq"
}

func inProcess(in io.Reader, out io.Writer, args ...string) error {
	root := rootCommand()
	root.SetArgs(args)
	root.SetIn(in)
	root.SetOut(out)
	root.SetErr(io.Discard)
	return root.Execute()
}

// pairs returns rows for a chain, and how the answer to each starts.
func pairs(n, rows int) (input string, want []string) {
	random, text := rand.New(rand.NewPCG(1, 1)), []byte("name,source,target\n")
	for i := range rows {
		a, b := 1+random.IntN(n), 1+random.IntN(n)
		row, answer := fmt.Sprintf("r%d,%d,%d", i, a, b), fmt.Sprintf(",%d,", max(a*(a-1)-b*(b-1), b*(b-1)-a*(a-1))/2)
		switch i % 1000 {
		case 500:
			row, answer = ",,", ",,,,,,,the row is empty"
		case 501:
			row, answer = fmt.Sprintf(`"a, %d",1,0`, i), ",,,,,,,"
		}
		text, want = append(append(text, row...), '\n'), append(want, row+answer)
	}
	return string(text), want
}

func TestWorkersKeepTheOrderOfRows(t *testing.T) {
	path := chain(t, 3000)
	input, want := pairs(3000, 40000)
	for _, flags := range [][]string{{"--workers", "1"}, {"--workers", "5"}, {"--workers", "3", "--cache-blocks", "20"}} {
		var out strings.Builder
		if err := inProcess(strings.NewReader(input), &out, append([]string{"route", path, "--cost-only", "--batch", "-"}, flags...)...); err != nil {
			t.Fatal(err)
		}
		got := strings.Split(out.String(), "\n")
		if len(got) != len(want)+2 {
			t.Fatalf("%v: %d lines for %d rows", flags, len(got), len(want))
		}
		for i := range want {
			if !strings.HasPrefix(got[i+1], want[i]) {
				t.Fatalf("%v, row %d: got %s, want %s", flags, i, got[i+1], want[i])
			}
		}
	}
}

// pausing is an empty input that takes long enough for a batch to start all workers.
type pausing struct{}

func (pausing) Read([]byte) (int, error) {
	time.Sleep(4 * soloTime)
	return 0, io.EOF
}

// withoutLoads returns the rows of a batch's output, less the column that the cache sets.
func withoutLoads(t *testing.T, output string) (rows [][]string, failed int) {
	t.Helper()
	rows, err := csv.NewReader(strings.NewReader(output)).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	loads := slices.Index(rows[0], "block_loads")
	for _, row := range rows[1:] {
		if row[loads] = ""; row[len(row)-1] != "" {
			failed++
		}
	}
	return rows, failed
}

func TestWorkersDoNotChangeTheAnswersOfAnyCommand(t *testing.T) {
	const samples, count = "../../testdata/terrains/", 150
	terrain, roads := filepath.Join(t.TempDir(), "valley.tinq"), filepath.Join(t.TempDir(), "roads.tinq")
	if err := errors.Join(
		inProcess(nil, io.Discard, "build", "terrain", samples+"valley.csv", "--block-size", "4096", "-o", terrain),
		inProcess(nil, io.Discard, "build", "network", samples+"roads.geojson", "--terrain", terrain, "-o", roads)); err != nil {
		t.Fatal(err)
	}
	head := "x,y,from_x,from_y,to_x,to_y,min_x,min_y,max_x,max_y,level,below,limit\n"
	head += "900,900,900,900,950,950,900,900,950,950,400,400,100\n"
	random, body := rand.New(rand.NewPCG(2, 2)), []byte(nil)
	for i := range count {
		// Some points are off the terrain, and some rows are faulty.
		x, y, z := 2100*random.Float64(), 2000*random.Float64(), 400+random.IntN(60)
		line := fmt.Sprint(x, ",", y, ",", x-60, ",", y+45)
		body = fmt.Appendf(body, "%v,%v,%s,%s,%d,%d,%d%s\n", x, y, line, line, z, z, i, map[int]string{7: ",more"}[i%25])
	}
	for _, args := range [][]string{
		{"elevation", terrain}, {"profile", terrain}, {"trickle", terrain}, {"component", terrain}, {"flood", terrain},
		{"window", terrain}, {"sight", terrain}, {"route", terrain, "--surface"},
		{"route", roads}, {"isochrone", roads}, {"nearest", roads},
		{"nearest", roads, "--facilities", samples + "depots.csv", "--count", "2"},
	} {
		var answers [2][][]string
		for i, flags := range [][]string{{"--workers", "1"}, {"--workers", "4", "--cache-blocks", "8"}} {
			var out strings.Builder
			in := io.MultiReader(strings.NewReader(head), pausing{}, bytes.NewReader(body))
			if err := inProcess(in, &out, slices.Concat(args, flags, []string{"--batch", "-"})...); err != nil {
				t.Fatal(args, err)
			}
			var failed int
			if answers[i], failed = withoutLoads(t, out.String()); len(answers[i]) != count+2 || failed == 0 || failed > count/2 {
				t.Fatalf("%v: %d rows, of which %d failed", args, len(answers[i]), failed)
			}
		}
		for i, want := range answers[0] {
			if got := answers[1][i]; !slices.Equal(got, want) {
				t.Fatalf("%v, row %d: four workers give %q, and one %q", args, i, got, want)
			}
		}
	}
}

func TestTheFlagsSetTheNumberOfWorkers(t *testing.T) {
	all := runtime.GOMAXPROCS(0)
	for flags, want := range map[string]int{
		"": all, "--workers 3": 3, "--cache-blocks 9": 1, "--cache-blocks 9 --workers 2": 2, "--cache 16MiB": 1, "--cache 1TiB": all,
	} {
		o, set := opener{builder: new(networkBuilder)}, pflag.NewFlagSet("", pflag.ContinueOnError)
		o.register(set)
		// The two kinds of route share their flags in this way.
		set.Lookup("workers").Value = bothValues{set.Lookup("workers").Value, new(countValue)}
		if err := set.Parse(strings.Fields(flags)); err != nil || o.batchWorkers() != want {
			t.Errorf("%q: %d workers (%v), want %d", flags, o.batchWorkers(), err, want)
		}
	}
}

func TestWorkersAnswerEachRowBeforeTheNextComes(t *testing.T) {
	path := chain(t, 10)
	for _, talk := range [][]string{
		{"source,target\n", "source,target,cost,", "1,3\n", "1,3,3,", ",\n", ",,,", "2,x\r\n", "2,x,,", "4,1\r", "4,1,6,"},
		{"1,2\n", "source,target,", "", "1,2,1,", "3,2\n5,", "3,2,2,", "4\n", "5,4,4,"},
		{"\ufeffSurvey of 2024\n", "", "target;source\n3;1\n", "target,source,", "", "3,1,3,"},
	} {
		in, ask := io.Pipe()
		answers, out := io.Pipe()
		go func() { _ = out.CloseWithError(inProcess(in, out, "route", path, "--batch", "-")) }()
		stuck := time.AfterFunc(patience, func() { _ = out.CloseWithError(errors.New("no answer")) })
		lines := bufio.NewReader(answers)
		for i := 0; i < len(talk); i += 2 {
			if talk[i] != "" {
				_, _ = io.WriteString(ask, talk[i])
			}
			if talk[i+1] == "" {
				time.Sleep(100 * time.Millisecond)
			} else if line, err := lines.ReadString('\n'); !strings.HasPrefix(line, talk[i+1]) {
				t.Fatalf("after %q: got %q (%v), want %q", talk[:i+1], line, err, talk[i+1])
			}
		}
		_ = ask.Close()
		if rest, err := io.ReadAll(lines); len(rest) > 0 || err != nil {
			t.Errorf("at the end: %q (%v)", rest, err)
		}
		stuck.Stop()
	}
}

// endless is a table that never ends, and counts the bytes taken from it.
type endless struct{ read chan int }

func (e endless) Read(p []byte) (int, error) {
	n := copy(p, strings.Repeat("1,2\n", len(p)/4))
	select {
	case e.read <- n:
		return n, nil
	default:
		return 0, errors.New("the batch reads far ahead of its output")
	}
}

// stalling takes the header, and then fails after a while.
type stalling struct{ writes int }

func (s *stalling) Write(p []byte) (int, error) {
	if s.writes++; s.writes == 1 {
		return len(p), nil
	}
	time.Sleep(300 * time.Millisecond)
	return 0, io.ErrClosedPipe
}

func TestWorkersWaitForTheOutputAndEndWithIt(t *testing.T) {
	in := endless{make(chan int, 8)}
	err := inProcess(in, new(stalling), "route", chain(t, 10), "--batch", "-", "--workers", "2")
	if failed, _ := errors.AsType[failure](err); !errors.Is(failed.error, io.ErrClosedPipe) || len(in.read) == cap(in.read) {
		t.Errorf("after %d reads: %v", len(in.read), err)
	}
}

// signalBatch sends a signal to a batch that has begun its file of -o, and returns
// the file's folder and the batch's input. The shell first runs the prelude.
func signalBatch(t *testing.T, prelude string, sent os.Signal) (cmd *exec.Cmd, folder string, in io.Closer) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("Windows sends no signals")
	}
	folder = t.TempDir()
	cmd = exec.CommandContext(t.Context(), "sh", "-c", prelude+`exec tinquery route "$0" --batch - -o "$1"`, chain(t, 10), filepath.Join(folder, "out.csv"))
	cmd.Stderr = new(strings.Builder)
	pipe, err := cmd.StdinPipe()
	if err = errors.Join(err, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	_, _ = io.WriteString(pipe, "source,target\n1,2\n")
	for start := time.Now(); time.Since(start) < patience; time.Sleep(10 * time.Millisecond) {
		if files, _ := os.ReadDir(folder); len(files) > 0 {
			break
		}
	}
	_ = cmd.Process.Signal(sent)
	return cmd, folder, pipe
}

func TestAnInterruptedBatchLeavesNoFile(t *testing.T) {
	for _, sent := range []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP} {
		if sent == syscall.SIGHUP && signal.Ignored(sent) {
			continue // The tests run under nohup, and the batch would inherit that.
		}
		cmd, folder, _ := signalBatch(t, "", sent)
		_ = cmd.Wait()
		stderr := fmt.Sprint(cmd.Stderr)
		if files, _ := os.ReadDir(folder); len(files) > 0 || cmd.ProcessState.ExitCode() != exitFailed || !strings.Contains(stderr, "interrupted") {
			t.Errorf("%v: %v, with %q and the files %v", sent, cmd.ProcessState, stderr, files)
		}
	}
}

func TestAnIgnoredHangupStopsNothing(t *testing.T) {
	cmd, folder, in := signalBatch(t, "trap '' HUP; ", syscall.SIGHUP)
	time.Sleep(100 * time.Millisecond)
	err := errors.Join(in.Close(), cmd.Wait())
	if text, _ := os.ReadFile(filepath.Join(folder, "out.csv")); err != nil || !bytes.Contains(text, []byte("\n1,2,")) {
		t.Errorf("%v, with %q and the output %q", err, cmd.Stderr, text)
	}
}

func TestAClosedOutputEndsABatchQuietly(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("Windows has no signal for it")
	}
	ctx, cancel := context.WithTimeout(t.Context(), patience)
	defer cancel()
	cmd := exec.CommandContext(ctx, "tinquery", "route", chain(t, 10), "--batch", "-")
	var stderr strings.Builder
	cmd.Stdin, cmd.Stderr = endless{make(chan int, 1<<16)}, &stderr
	out, err := cmd.StdoutPipe()
	if err = errors.Join(err, cmd.Start()); err != nil {
		t.Fatal(err)
	}
	_, err = io.CopyN(io.Discard, out, 1<<20)
	if err = errors.Join(err, out.Close()); err != nil {
		t.Fatal(err)
	}
	if err := cmd.Wait(); !strings.Contains(fmt.Sprint(err), "broken pipe") || stderr.Len() > 0 {
		t.Errorf("%v, with %q", err, stderr.String())
	}
}

// BenchmarkBatch has queries so quick that most of a row's time is the batch's own.
func BenchmarkBatch(b *testing.B) {
	path := chain(b, 20)
	input := "source,target\n" + strings.Repeat("3,17\n", b.N)
	b.ReportAllocs()
	b.ResetTimer()
	if err := inProcess(strings.NewReader(input), io.Discard, "route", path, "--cost-only", "--batch", "-"); err != nil {
		b.Fatal(err)
	}
}
