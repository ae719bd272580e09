// Command generate writes the table of coordinate systems that package crs
// embeds. It reads the EPSG Geodetic Parameter Dataset, © IOGP, from PROJ's
// database, through the sqlite3 command.
//
//	go generate ./internal/crs
package main

import (
	"archive/zip"
	"bytes"
	"compress/flate"
	_ "embed"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"strings"
)

//go:embed table.sql
var query string

func main() {
	database := flag.String("db", "/usr/share/proj/proj.db", "PROJ's database")
	output := flag.String("o", "epsg.zip", "the file to write")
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
	packed, err := pack(string(rows))
	if err != nil {
		return err
	}
	return os.WriteFile(output, packed, 0o644)
}

// pack compresses each part of the table on its own, so that a look-up unpacks
// little.
func pack(rows string) ([]byte, error) {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) {
		return flate.NewWriter(w, flate.BestCompression)
	})
	var part io.Writer
	var current string
	for line := range strings.Lines(rows) {
		name, fields, _ := strings.Cut(line, "\t")
		if name != current {
			var err error
			if part, err = archive.Create(name); err != nil {
				return nil, err
			}
			current = name
		}
		if _, err := io.WriteString(part, fields); err != nil {
			return nil, err
		}
	}
	err := archive.Close()
	return packed.Bytes(), err
}
