package main

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/tinquery/tinquery/internal/feature"
)

type encoder func(*feature.Feature) ([]byte, error)

// formatOf picks the format by the extension of -o.
func formatOf(path string, inBatch bool) (encoder, error) {
	extension := strings.ToLower(filepath.Ext(path))
	switch {
	case inBatch && path != "" && extension != ".csv":
		return nil, usage("--batch writes CSV, so -o must name a .csv file")
	case path == "", extension == ".geojson", extension == ".json":
		return (*feature.Feature).GeoJSON, nil
	case extension == ".csv":
		return (*feature.Feature).CSV, nil
	case extension == ".gpx":
		return (*feature.Feature).GPX, nil
	}
	return nil, usage("-o " + path + ": the formats are .geojson, .csv and .gpx")
}

// spareInputs refuses an output that is one of the inputs.
func spareInputs(output string, inputs ...string) error {
	target, err := os.Stat(output)
	if err != nil {
		return nil
	}
	for _, input := range inputs {
		if info, err := os.Stat(input); err == nil && os.SameFile(info, target) {
			return usage("-o would overwrite the input " + input + "; choose another name")
		}
	}
	return nil
}

func printNotes(cmd *cobra.Command, notes ...string) {
	for _, note := range notes {
		fmt.Fprintln(cmd.ErrOrStderr(), "note:", note)
	}
}

func writeFeature(cmd *cobra.Command, f *feature.Feature, encode encoder, path string) error {
	data, err := encode(f)
	if err != nil {
		return err
	}
	return writeOutput(cmd, path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

// writeOutput writes to standard output, or to a file that gets its name only
// when it is whole.
func writeOutput(cmd *cobra.Command, path string, write func(io.Writer) error) error {
	if path == "" {
		return write(cmd.OutOrStdout())
	}
	temporary := path + "." + rand.Text()[:8] + ".tmp"
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		if err = errors.Join(write(file), file.Close()); err == nil {
			err = os.Rename(temporary, path)
		}
	}
	if err == nil {
		return nil
	}
	_ = os.Remove(temporary)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Path == temporary {
		return fmt.Errorf("cannot write %s: %w", path, pathErr.Err)
	}
	return err
}
