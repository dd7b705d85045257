package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/symcheck/symcheck/internal/report"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/verify"
)

// usageError is a mistake that the command's help would have prevented.
type usageError struct{ error }

// limitError is a verify.ErrLimit that a command met by itself.
type limitError struct{ error }

func (limitError) Is(target error) bool { return target == verify.ErrLimit }

// errorOutput is the JSON of a command that failed.
type errorOutput struct {
	Errors []verify.Mistake `json:"errors"`
}

// fail reports err on standard error and, with --json, on standard output too.
func (a *app) fail(command *cobra.Command, err error) exitCode {
	mistakes := verify.Mistakes(err)
	// A line that starts with file:line:column is one that editors can follow.
	if mistakes[0].File == "" {
		fmt.Fprint(a.stderr, a.palette(a.stderr).Paint(report.Red, "symcheck:"), " ")
	}
	fmt.Fprintln(a.stderr, err)
	if _, ok := errors.AsType[usageError](err); ok {
		fmt.Fprintf(a.stderr, "See \"%s --help\".\n", command.CommandPath())
	}
	if a.json {
		_ = a.printJSON(errorOutput{mistakes}) // the error is on standard error already
	}
	if errors.Is(err, verify.ErrLimit) {
		return exitUnknown
	}
	return exitBadInput
}

// flagError rewords the mistakes that the flag parser finds.
func flagError(command *cobra.Command, err error) error {
	if invalid, ok := errors.AsType[*pflag.InvalidValueError](err); ok {
		return fmt.Errorf("--%s %q: %w", invalid.GetFlag().Name, invalid.GetValue(), invalid.Unwrap())
	}
	if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok {
		typed := cmp.Or(unknown.GetSpecifiedShortnames(), unknown.GetSpecifiedName())
		if meant, ok := nearestFlag(command, typed); ok {
			return fmt.Errorf("%w; did you mean --%s?", err, meant)
		}
	}
	return usageError{err}
}

func nearestFlag(command *cobra.Command, typed string) (string, bool) {
	var names []string
	command.Flags().VisitAll(func(flag *pflag.Flag) { names = append(names, flag.Name) })
	typed, _, _ = strings.Cut(typed, "=")
	for _, name := range names {
		if name == typed || len(typed) > 2 && (strings.Contains(name, typed) || len(name) > 2 && strings.HasPrefix(typed, name)) {
			return name, true
		}
	}
	return source.Nearest(typed, names)
}
