package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"github.com/paulmach/orb"
	"github.com/spf13/cobra"

	"github.com/tinquery/tinquery/internal/feature"
	"github.com/tinquery/tinquery/internal/table"
)

// batch is a table of questions, as one worker sees it.
type batch struct {
	name   string
	reader *table.Reader
	header []string
	row    [][]byte
	// err is the first fault in the current row.
	err error
	_   apart
}

// apart keeps what one worker writes for each row out of the cache lines of the next.
type apart [128]byte

// spellings returns the names that a column may have, its own first.
func spellings(column string) []string {
	prefix, axis := column[:len(column)-1], column[len(column)-1:]
	names := []string{column}
	for _, axes := range append(table.GridAxes(), table.LonLatAxes()) {
		for _, other := range map[string][]string{"x": axes.X, "y": axes.Y}[axis] {
			names = append(names, prefix+other)
		}
	}
	return names
}

// find returns the places of columns, or nil unless the table has them all. A
// table with no header has them if it has just that many columns.
func (b *batch) find(columns ...string) []int {
	headless := b.reader.Header() == nil && b.reader.Width() == len(columns)
	places := make([]int, len(columns))
	for i, column := range columns {
		if places[i] = b.reader.Column(spellings(column)...); headless {
			places[i] = i
		} else if places[i] < 0 {
			return nil
		}
	}
	if headless {
		b.header = columns
	}
	for i := 1; i < len(columns); i++ {
		if strings.HasSuffix(columns[i-1], "x") && strings.HasSuffix(columns[i], "y") && b.reader.Crossed(places[i-1], places[i]) {
			places[i-1], places[i] = places[i], places[i-1]
		}
	}
	return places
}

// need is find for a query that has one set of columns.
func (b *batch) need(columns ...string) ([]int, error) {
	if places := b.find(columns...); places != nil {
		return places, nil
	}
	return nil, b.lacks(strings.Join(columns, ","))
}

func (b *batch) lacks(columns string) error {
	if b.header == nil {
		return fmt.Errorf("%s has %s and no header; it needs the columns %s", b.name, count(b.reader.Width(), "column"), columns)
	}
	return fmt.Errorf("%s needs the columns %s, and has %s", b.name, columns, strings.Join(b.header, ","))
}

func (b *batch) number(column int) float64 {
	v, err := b.reader.Number(b.row[column])
	if err != nil && b.err == nil {
		b.err = fmt.Errorf("%s: %w", b.header[column], err)
	}
	return v
}

func (b *batch) point(columns []int) orb.Point {
	return orb.Point{b.number(columns[0]), b.number(columns[1])}
}

// node reads an id, also as a spreadsheet may write it: 12.0 or 1,234.
func (b *batch) node(column int) int64 {
	if id, err := strconv.ParseInt(string(b.row[column]), 10, 64); err == nil {
		return id
	}
	v := b.number(column)
	if b.err == nil && (v != math.Trunc(v) || math.Abs(v) > 1<<53) {
		b.err = fmt.Errorf("%s: %q is not a node's id", b.header[column], b.row[column])
	}
	return int64(v)
}

// batchOptions say where a batch comes from and goes to, and how many answer it.
type batchOptions struct {
	path, outputPath string
	workers          int
	// frugal says that the user has bounded the cache.
	frugal bool
}

// heapFloor is memory that a batch holds and never touches. With a small file the
// heap is so small that the collector would otherwise run every few milliseconds.
const heapFloor = 16 << 20

// workerCache is the least share of --cache for which a worker starts by default.
const workerCache = 16 << 20

// batchWorkers returns what --workers says. Without it, a cache that is bounded for
// the sake of counting loads serves one row at a time.
func (o *opener) batchWorkers() int {
	if given, err := strconv.Atoi(o.buildFlags.Lookup("workers").Value.String()); err == nil {
		return min(given, max(4*runtime.GOMAXPROCS(0), 64))
	}
	switch {
	case o.cacheBlocks > 0:
		return 1
	case o.cacheBytes > 0:
		return int(min(max(int64(o.cacheBytes)/workerCache, 1), int64(runtime.GOMAXPROCS(0))))
	}
	return runtime.GOMAXPROCS(0)
}

// openBatch waits for no more of a pipe than its writer has to say.
func openBatch(in io.Reader, name string, q batched) (*table.Reader, error) {
	if file, ok := in.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return table.NewReader(in, name)
		}
	}
	return table.NewLiveReader(in, name, func(reader *table.Reader) bool {
		_, err := q.bind(&batch{name: name, reader: reader, header: reader.Header()})
		return err == nil
	})
}

func runBatch(cmd *cobra.Command, q batched, properties []string, opts batchOptions) error {
	name, in := "standard input", cmd.InOrStdin()
	if opts.path != "-" {
		file, err := os.Open(opts.path)
		if err != nil {
			return err
		}
		defer func() { _ = file.Close() }()
		name, in = opts.path, file
	}
	reader, err := openBatch(in, name, q)
	if err != nil {
		return err
	}
	workers := make([]*worker, opts.workers)
	for i := range workers {
		w := &worker{batch: &batch{name: name, reader: reader, header: reader.Header()}, blanks: make([]feature.Value, len(properties))}
		if w.answer, err = q.bind(w.batch); err != nil {
			return err
		}
		workers[i] = w
	}
	if n := reader.Titles(); n > 0 {
		printNotes(cmd, fmt.Sprintf("%s: passed over %s above the table.", name, count(n, "line")))
	}
	if !opts.frugal {
		defer runtime.KeepAlive(make([]byte, heapFloor))
	}
	ctx := cmd.Context()
	if opts.outputPath != "" {
		// The half-written file is to be removed. With none, a signal just ends the process.
		var stop context.CancelFunc
		ctx, stop = untilSignal(ctx)
		defer stop()
	}
	err = writeOutput(cmd, opts.outputPath, func(w io.Writer) error {
		var names feature.Row
		names.AddNames(slices.Concat(workers[0].header, properties, []string{"error"})...)
		names.End()
		if _, err := w.Write(names.Bytes); err != nil {
			return err
		}
		return runWorkers(ctx, reader, workers, w)
	})
	if err != nil && ctx.Err() != nil {
		return fmt.Errorf("the batch was interrupted, and %s is not written", opts.outputPath)
	}
	return err
}

// rows makes a rowQuery of the three things that it does: reading the row's
// question, answering it, and listing the answer's properties.
func rows[Question, Answer any](
	b *batch, read func() Question, ask func(context.Context, Question) (Answer, error),
	list func([]feature.Value, *Answer) []feature.Value,
) rowQuery {
	var last struct {
		answer Answer
		_      apart
	}
	return func(ctx context.Context, values []feature.Value) (_ []feature.Value, err error) {
		question := read()
		if b.err != nil {
			return values, b.err
		}
		if last.answer, err = ask(ctx, question); err != nil {
			return values, err
		}
		return list(values, &last.answer), nil
	}
}
