package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"github.com/tinquery/tinquery/engine"
)

func checkCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "check FILE",
		Short: "Verify every block of a .tinq file",
		Long: `Read a whole .tinq file, and verify every checksum and the structure of its
terrain and network. The exit code is 1 if it is damaged.`,
		Example: "  tinquery check site.tinq",
		Args:    files(false),
		RunE: running(func(cmd *cobra.Command, args []string) error {
			return withFile(args[0], func(db *engine.DB) error {
				if err := db.Check(cmd.Context()); err != nil {
					return err
				}
				_, err := fmt.Fprintf(cmd.OutOrStdout(), "%s: ok\n", args[0])
				return err
			})
		}),
	}
}
