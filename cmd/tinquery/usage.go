package main

import (
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
)

// usageError is wrong usage that only a running command can see.
type usageError struct{ error }

func usage(message string) error { return usageError{errors.New(message)} }

// failure is any other error of a running command. An error that is not a
// failure comes from parsing the command line, and is wrong usage too.
type failure struct{ error }

// running marks the errors of a command's work as failures.
func running(run func(cmd *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		err := run(cmd, args)
		if _, wrongUsage := errors.AsType[usageError](err); err == nil || wrongUsage {
			return err
		}
		return failure{err}
	}
}

// group returns a command that only holds others.
func group(name, short string, commands ...*cobra.Command) *cobra.Command {
	parent := &cobra.Command{Use: name, Short: short, Args: cobra.ArbitraryArgs, SuggestionsMinimumDistance: 2}
	// A mistyped command is a better message than the unknown flags after it.
	parent.FParseErrWhitelist.UnknownFlags = true
	parent.AddCommand(commands...)
	parent.RunE = func(cmd *cobra.Command, args []string) error {
		var names []string
		for _, command := range commands {
			names = append(names, command.Name())
		}
		if len(args) == 0 {
			return fmt.Errorf("name a command: %s", strings.Join(names, ", "))
		}
		if near := cmd.SuggestionsFor(args[0]); len(near) > 0 {
			return fmt.Errorf("unknown command %q; did you mean %s?", args[0], strings.Join(near, " or "))
		}
		return fmt.Errorf("unknown command %q; the commands are %s", args[0], strings.Join(names, ", "))
	}
	return parent
}

// files accepts one file, or any number of them above zero.
func files(several bool) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) == 0:
			return errors.New("name the file to read")
		case len(args) > 1 && !several:
			return fmt.Errorf("name one file, not %d", len(args))
		}
		return nil
	}
}

// given returns those of the named flags that are on the command line.
func given(cmd *cobra.Command, names ...string) []string {
	var set []string
	for _, name := range names {
		if cmd.Flags().Changed(name) {
			set = append(set, "--"+name)
		}
	}
	return set
}

// oneWay checks that the question is put in exactly one of several ways, each a
// set of flags that go together.
func oneWay(cmd *cobra.Command, ways ...[]string) error {
	var choices, used []string
	complete := false
	for _, way := range ways {
		choices = append(choices, "--"+strings.Join(way, " with --"))
		if set := given(cmd, way...); len(set) > 0 {
			used, complete = append(used, set[0]), len(set) == len(way)
		}
	}
	switch {
	case len(used) > 1:
		return usage(used[0] + " and " + used[1] + " do not go together")
	case !complete:
		return usage("give " + strings.Join(choices, ", or "))
	}
	return nil
}
