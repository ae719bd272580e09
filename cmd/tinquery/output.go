package main

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tinquery/tinquery/internal/feature"
	"github.com/tinquery/tinquery/internal/scratch"
)

// formatOf picks the format by the extension of -o.
func formatOf(path string, inBatch bool) (feature.Format, error) {
	extension := strings.ToLower(filepath.Ext(path))
	switch {
	case inBatch && path != "" && extension != ".csv":
		return 0, usage("--batch writes CSV, so -o must name a .csv file")
	case path == "", extension == ".geojson", extension == ".json":
		return feature.GeoJSON, nil
	case extension == ".csv":
		return feature.CSV, nil
	case extension == ".gpx":
		return feature.GPX, nil
	}
	return 0, usage("-o " + path + ": the formats are .geojson, .csv and .gpx")
}

func writesGeoJSON(cmd *cobra.Command) bool {
	format, _ := formatOf(cmd.Flags().Lookup("output").Value.String(), false)
	return format == feature.GeoJSON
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

// flagFiles returns the values of the flags but -o, any of which may name an input.
func flagFiles(cmd *cobra.Command) (paths []string) {
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			paths = append(paths, list.GetSlice()...)
		} else if flag.Name != "output" {
			paths = append(paths, flag.Value.String())
		}
	})
	return paths
}

func printNotes(cmd *cobra.Command, notes ...string) {
	for _, note := range notes {
		fmt.Fprintln(cmd.ErrOrStderr(), "note:", note)
	}
}

// writeOutput writes to standard output, or to a file that gets its name only
// when it is whole.
func writeOutput(cmd *cobra.Command, path string, write func(io.Writer) error) error {
	if path == "" {
		return write(cmd.OutOrStdout())
	}
	folder, err := scratch.NewFolder(filepath.Dir(path))
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	defer folder.Remove()
	temporary := folder.Path("file")
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		if err = errors.Join(write(file), file.Close()); err == nil {
			err = os.Rename(temporary, path)
		}
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok && pathErr.Path == temporary {
		return fmt.Errorf("cannot write %s: %w", path, scratch.Cause(pathErr))
	}
	return err
}
