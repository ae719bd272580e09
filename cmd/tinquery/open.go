package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/tinquery/tinquery/engine"
	"github.com/tinquery/tinquery/internal/scratch"
)

func namedTinq(path string) bool { return strings.EqualFold(filepath.Ext(path), ".tinq") }

// isSource reports whether a path that failed to open as a .tinq file is for the
// importer: a file of another kind, a folder, or a pattern.
func isSource(path string, openErr error) bool {
	if namedTinq(path) {
		return false
	}
	return errors.Is(openErr, engine.ErrNotTinq) || !errors.Is(openErr, engine.ErrDamaged) && strings.ContainsAny(path, "*?[")
}

// opener opens what a query is asked of: a .tinq file, or sources to build.
type opener struct {
	builder     builder
	buildFlags  *pflag.FlagSet
	cacheBlocks countValue
	cacheBytes  sizeValue
}

func (o *opener) register(set *pflag.FlagSet) {
	set.Var(&o.cacheBytes, "cache", "bound the cache in bytes (default 256MiB)")
	set.Var(&o.cacheBlocks, "cache-blocks", "bound the cache in blocks")
	o.buildFlags = o.builder.flags()
	set.AddFlagSet(o.buildFlags)
}

func (o *opener) with(cmd *cobra.Command, inputs []string, use func(*engine.DB) error) error {
	var opts []engine.OpenOption
	if o.cacheBlocks > 0 {
		opts = append(opts, engine.CacheBlocks(int(o.cacheBlocks)))
	}
	if o.cacheBytes > 0 {
		opts = append(opts, engine.CacheBytes(int64(o.cacheBytes)))
	}
	db, err := engine.Open(inputs[0], opts...)
	switch {
	case err == nil:
		if err = o.refuseBuilding(cmd, inputs); err == nil {
			err = use(db)
		}
		return errors.Join(err, db.Close())
	case !isSource(inputs[0], err):
		return err
	}

	folder, err := scratch.NewFolder(o.builder.limits().tempDir)
	if err != nil {
		return fmt.Errorf("no place to build %s: %w; name a folder with --temp-dir", inputs[0], err)
	}
	defer folder.Remove()
	path := folder.Path("source.tinq")
	if _, err := runBuild(cmd, o.builder, inputs, path); err != nil {
		return err
	}
	if db, err = engine.Open(path, opts...); err != nil {
		return err
	}
	// Where an open file can be removed, an interrupt then leaves nothing behind.
	folder.Remove()
	return errors.Join(use(db), db.Close())
}

// refuseBuilding refuses what only makes sense for sources, rather than ignore it.
func (o *opener) refuseBuilding(cmd *cobra.Command, inputs []string) (err error) {
	if len(inputs) > 1 {
		return usage("name one .tinq file, or any number of source files; a point is the value of a flag")
	}
	o.buildFlags.VisitAll(func(flag *pflag.Flag) {
		if cmd.Flags().Changed(flag.Name) && !slices.Contains([]string{"workers", "memory", "temp-dir"}, flag.Name) {
			err = usage("--" + flag.Name + " says how to build a source, and " + inputs[0] + " is built already")
		}
	})
	return err
}
