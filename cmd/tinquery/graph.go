package main

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tinquery/tinquery/engine"
	importer "github.com/tinquery/tinquery/import"
	"github.com/tinquery/tinquery/internal/scratch"
	"github.com/tinquery/tinquery/source"
)

func graphCommand() *cobra.Command {
	cmd := group("graph", "Run an algorithm on a graph of any size",
		ssspCommand(), bfsCommand(), separatorCommand(),
		mstCommand(), componentsCommand(), colourCommand(), matchingCommand(), independentSetCommand())
	cmd.Long = `Run an algorithm on a graph, which may be far larger than memory. A graph is a
DIMACS .gr file, a table of source, target and cost with a row for each arc, or a
.tinq network. Each command prints one JSON object, and -o writes its whole
result as CSV.`
	return cmd
}

// graphCache is enough for one pass over a .tinq network.
const graphCache = 2 << 20

// A graphJob is one run of a graph command.
type graphJob struct {
	cmd    *cobra.Command
	graph  *engine.Graph
	output string
	// csv takes the rows of -o, and is nil without it.
	csv *bufio.Writer
	// json takes the members of the printed object, once the bar is cleared.
	json    *bufio.Writer
	bar     *progressBar
	members int

	limitFlags
	costField, metric string
}

// withGraph gives a command the flags that all graph commands share, and has it load
// the graph for work. header is that of the CSV file of -o.
func withGraph(cmd *cobra.Command, header string, work func(context.Context, *graphJob) error) *cobra.Command {
	job := &graphJob{cmd: cmd}
	set := cmd.Flags()
	cmd.Args, set.SortFlags = files(true), false
	set.StringVarP(&job.output, "output", "o", "", "write "+header+" to a CSV `FILE`")
	set.StringVar(&job.costField, "cost-field", "", "the `NAME` of a table's column of costs (default by its usual names)")
	set.StringVar(&job.metric, "metric", "", "the `NAME` of a .tinq network's costs (default its first)")
	job.register(set)
	cmd.RunE = running(func(cmd *cobra.Command, inputs []string) error {
		if job.output != "" && !strings.EqualFold(filepath.Ext(job.output), ".csv") {
			return usage(cmd.CommandPath() + " writes CSV, so -o must name a .csv file")
		}
		if err := spareInputs(job.output, inputs...); err != nil {
			return err
		}
		job.json, job.bar = bufio.NewWriter(cmd.OutOrStdout()), newProgressBar(os.Stderr)
		defer job.bar.clear()
		err := interruptible(cmd, func(ctx context.Context) error {
			return job.within(func(memory int64) error {
				return job.writing(header, func() error { return job.run(ctx, inputs, memory, work) })
			})
		})
		if err != nil {
			return err
		}
		fmt.Fprintln(job.json, "}")
		return job.json.Flush()
	})
	return cmd
}

// writing starts the file of -o before the work, so that a bad path fails at once.
func (job *graphJob) writing(header string, work func() error) error {
	if job.output == "" {
		return work()
	}
	job.tempDir = cmp.Or(job.tempDir, filepath.Dir(job.output))
	return writeOutput(job.cmd, job.output, func(w io.Writer) error {
		job.csv = bufio.NewWriterSize(w, 64<<10)
		fmt.Fprintln(job.csv, header)
		return work()
	})
}

func (job *graphJob) run(ctx context.Context, inputs []string, memory int64, work func(context.Context, *graphJob) error) error {
	err := job.withSource(inputs, func(src source.Graph) (err error) {
		job.graph, err = engine.LoadGraph(ctx, src, engine.GraphOptions{Memory: memory, TempDir: job.tempDir, Progress: job.bar.report})
		return err
	})
	if err != nil {
		return err
	}
	defer job.graph.Close()
	job.bar.clear()
	printNotes(job.cmd, job.graph.Info().Notes...)
	if err := work(ctx, job); err != nil {
		return err
	}
	info := job.graph.Info()
	job.count("nodes", info.Nodes)
	job.count("arcs", info.Arcs)
	job.count("block_transfers", info.Transfers)
	job.count("block_size", info.BlockSize)
	job.count("disk_bytes", info.Disk)
	return nil
}

func (job *graphJob) withSource(inputs []string, use func(source.Graph) error) error {
	db, err := engine.Open(inputs[0], engine.CacheBytes(graphCache))
	if err == nil {
		return errors.Join(job.withNetwork(db, inputs, use), db.Close())
	}
	switch {
	case !isSource(inputs[0], err):
		return err
	case job.metric != "":
		return usage("--metric picks the costs of a .tinq network; for a table, give --cost-field")
	}
	reading := importer.Options{TempDir: job.tempDir}
	if job.costField != "" {
		reading.CostFields = []string{job.costField}
	}
	src, err := importer.Graph(inputs, reading)
	if err != nil {
		return err
	}
	return use(src)
}

func (job *graphJob) withNetwork(db *engine.DB, inputs []string, use func(source.Graph) error) error {
	switch {
	case len(inputs) > 1:
		return usage("name one .tinq file, or any number of edge lists")
	case job.costField != "":
		return usage("--cost-field picks the costs of a table; for a .tinq network, give --metric")
	}
	network, err := db.Network()
	if err != nil {
		return err
	}
	src, err := network.Graph(job.metric)
	if err != nil {
		return err
	}
	return use(src)
}

// member starts a member of the printed object, and returns the writer for its value.
func (job *graphJob) member(name string) *bufio.Writer {
	lead := ","
	if job.members++; job.members == 1 {
		lead = "{"
	}
	job.bar.clear()
	fmt.Fprintf(job.json, "%s%q:", lead, name)
	return job.json
}

func (job *graphJob) count(name string, n int64) { fmt.Fprint(job.member(name), n) }

// writeRows writes a line of -o for each of so many rows, if there is such a file.
func writeRows[T any](job *graphJob, total int64, rows iter.Seq2[T, error], appendRow func([]byte, T) []byte) error {
	if job.csv == nil {
		return nil
	}
	var done, size int64
	for row, err := range rows {
		if err != nil {
			return err
		}
		if done++; done%(1<<16) == 0 {
			job.bar.report(engine.Progress{Phase: "writing", Done: done, Total: total})
		}
		line := append(appendRow(job.csv.AvailableBuffer(), row), '\n')
		size += int64(len(line))
		// Flush returns the first error. After a full disk, the rest is only measured.
		_, _ = job.csv.Write(line)
	}
	err := job.csv.Flush()
	if errors.Is(scratch.Cause(err), engine.ErrNoRoom) {
		return fmt.Errorf("cannot write %s: %w: it needs %d MB, beside %d MB for the temporary file",
			job.output, engine.ErrNoRoom, size/1e6+1, (job.graph.Info().Disk+1e6-1)/1e6)
	}
	return err
}

// appendFields appends whole numbers with commas between them.
func appendFields(line []byte, fields ...int64) []byte {
	for i, field := range fields {
		if i > 0 {
			line = append(line, ',')
		}
		line = strconv.AppendInt(line, field, 10)
	}
	return line
}

// appendDecimal appends the digits of a whole number, the last of which follow the
// decimal point, with no needless zeros.
func appendDecimal(line, digits []byte, decimals int) []byte {
	for ; decimals > 0 && len(digits) > 1 && digits[len(digits)-1] == '0'; decimals-- {
		digits = digits[:len(digits)-1]
	}
	whole := len(digits) - decimals
	switch {
	case decimals == 0 || digits[0] == '0':
		return append(line, digits...)
	case whole > 0:
		return append(append(append(line, digits[:whole]...), '.'), digits[whole:]...)
	}
	line = append(line, "0."...)
	for range -whole {
		line = append(line, '0')
	}
	return append(line, digits...)
}

// appendCost appends a cost that has so many decimals.
func appendCost(line []byte, cost int64, decimals int) []byte {
	var digits [20]byte
	return appendDecimal(line, strconv.AppendInt(digits[:0], cost, 10), decimals)
}
