// Command generate writes the table of coordinate systems that package crs
// embeds. It reads the EPSG Geodetic Parameter Dataset, © IOGP, from PROJ's
// database, through the sqlite3 command.
//
//	go generate ./internal/crs
package main

import (
	"bytes"
	"compress/gzip"
	_ "embed"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"strings"
)

//go:embed table.sql
var query string

func main() {
	database := flag.String("db", "/usr/share/proj/proj.db", "PROJ's database")
	output := flag.String("o", "epsg.tsv.gz", "the file to write")
	flag.Parse()
	if err := generate(*database, *output); err != nil {
		log.Fatal(err)
	}
}

func generate(database, output string) error {
	sqlite := exec.Command("sqlite3", "-readonly", "-bail", "-tabs", database)
	sqlite.Stdin = strings.NewReader(query)
	sqlite.Stderr = os.Stderr
	rows, err := sqlite.Output()
	if err != nil {
		return fmt.Errorf("sqlite3: %w", err)
	}
	var packed bytes.Buffer
	zip, err := gzip.NewWriterLevel(&packed, gzip.BestCompression)
	if err != nil {
		return err
	}
	if _, err := zip.Write(rows); err != nil {
		return err
	}
	if err := zip.Close(); err != nil {
		return err
	}
	return os.WriteFile(output, packed.Bytes(), 0o644)
}
