package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/spf13/cobra"

	"github.com/tinquery/tinquery/engine"
)

// checkCache is ample for a check, which passes from block to neighbouring block.
const checkCache = 24 << 20

func checkCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check FILE",
		Short: "Verify every block of a .tinq file",
		Long: `Read a whole .tinq file, and verify every checksum and the structure of its
terrain and network. The exit code is 1 if it is damaged.`,
		Example: "  tinquery check site.tinq",
		Args:    files(false),
		RunE: running(func(cmd *cobra.Command, args []string) error {
			db, err := engine.Open(args[0], engine.CacheBytes(checkCache))
			if err != nil && isSource(args[0], err) {
				return fmt.Errorf("%w; 'tinquery info' reads a source file through", err)
			} else if err != nil {
				return err
			}
			bar := newProgressBar(os.Stderr)
			err = errors.Join(db.Check(cmd.Context(), engine.CheckProgress(bar.report)), db.Close())
			if bar.clear(); err != nil {
				return err
			}
			_, err = fmt.Fprintf(cmd.OutOrStdout(), "%s: ok\n", args[0])
			return err
		}),
	}
}
