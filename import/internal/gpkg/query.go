package gpkg

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
)

// value is a field of a row. It is valid until the next row.
type value struct {
	bytes   []byte // as stored, or a number as text
	scratch []byte
}

// Scan implements [database/sql.Scanner].
func (v *value) Scan(src any) error {
	v.scratch = v.scratch[:0]
	switch src := src.(type) {
	case []byte:
		v.bytes = src
		return nil
	case string:
		v.scratch = append(v.scratch, src...)
	case int64:
		v.scratch = strconv.AppendInt(v.scratch, src, 10)
	case float64:
		notation := byte('f')
		if size := math.Abs(src); size >= 1e21 || size < 1e-7 {
			notation = 'g'
		}
		v.scratch = strconv.AppendFloat(v.scratch, src, notation, -1, 64)
	}
	v.bytes = v.scratch
	return nil
}

// number returns otherwise for a null, and NaN for what is no number.
func number(text string, otherwise float64) float64 {
	if text == "" {
		return otherwise
	}
	if n, err := strconv.ParseFloat(text, 64); err == nil {
		return n
	}
	return math.NaN()
}

func quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

func literal(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }

var errEndless = errors.New("a view takes too long or has too many rows for a file of this size: " + copyOut)

// each calls visit with the names of the columns and each row of a query over
// the given tables.
//
// The driver heeds a context only until the first row, and a view may then
// search for the next without end. So a query over a view gathers all its rows
// first, within limits that follow the size of the file.
func (db *DB) each(ctx context.Context, query string, tables []string, visit func(names []string, row []value) error) error {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	started, mostRows := func() bool { return true }, db.size
	if slices.ContainsFunc(tables, func(name string) bool { return !db.stored[strings.ToLower(name)] }) {
		query = fmt.Sprintf("WITH tinquery_rows AS MATERIALIZED (%s LIMIT %d) SELECT * FROM tinquery_rows", query, mostRows+1)
		patience := 30*time.Second + time.Duration(db.size>>20)*time.Second
		started = time.AfterFunc(patience, func() { cancel(errEndless) }).Stop
	}
	failed := func(err error) error {
		if err != nil && ctx.Err() != nil {
			return context.Cause(ctx)
		}
		return explain(err)
	}
	rows, err := db.conn.QueryContext(ctx, query)
	if started(); err != nil {
		return failed(err)
	}
	defer func() { _ = rows.Close() }()
	names, err := rows.Columns()
	if err != nil {
		return failed(err)
	}
	row, targets := make([]value, len(names)), make([]any, len(names))
	for i := range row {
		targets[i] = &row[i]
	}
	for ; rows.Next(); mostRows-- {
		if mostRows == 0 {
			return errEndless
		}
		if err := ctx.Err(); err != nil {
			return failed(err)
		}
		if err := rows.Scan(targets...); err != nil {
			return failed(err)
		}
		if err := visit(names, row); err != nil {
			return err
		}
	}
	return failed(rows.Err())
}

// record is a row of a table of metadata, by its columns' names in lower case.
type record map[string]string

// records returns the rows of a table of metadata that meet a condition, and
// none if the file lacks the table. Versions differ in their columns.
func (db *DB) records(ctx context.Context, table, condition string) (found []record, err error) {
	if !db.has(table) {
		return nil, nil
	}
	var size int64
	err = db.each(ctx, "SELECT * FROM "+table+" WHERE "+condition, []string{table}, func(names []string, row []value) error {
		r := record{}
		for i, name := range names {
			r[strings.ToLower(name)] = string(row[i].bytes)
			size += int64(1 + len(row[i].bytes))
		}
		if found = append(found, r); size > 4*db.size {
			return errEndless
		}
		return nil
	})
	if err != nil {
		return nil, fmt.Errorf("in %s, %w", table, err)
	}
	return found, nil
}

// record returns the row in which a column holds a name, or nil.
func (db *DB) record(ctx context.Context, table, column, name string) (record, error) {
	found, err := db.records(ctx, table, column+" = "+literal(name)+" COLLATE NOCASE")
	if len(found) == 0 {
		return nil, err
	}
	return found[0], nil
}

func (db *DB) has(table string) bool {
	_, ok := db.stored[strings.ToLower(table)]
	return ok
}

// readSchema asks SQLite what each name is, since sqlite_master may mislead.
func (db *DB) readSchema(ctx context.Context) error {
	db.stored = map[string]bool{}
	return db.each(ctx, "PRAGMA main.table_list", nil,
		func(_ []string, row []value) error {
			db.stored[strings.ToLower(string(row[1].bytes))] = string(row[2].bytes) == "table"
			return nil
		})
}
