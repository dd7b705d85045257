// Symcheck checks concurrent protocols for any number of processes.
//
// Usage:
//
//	symcheck MODEL [FORMULA...] [flags]
//	symcheck COMMAND [flags]
//
// Run "symcheck --help" for the commands and for examples.
package main

import (
	"context"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"
)

// exitCode tells scripts how a run went.
type exitCode int

const (
	exitOK exitCode = iota
	exitFails
	exitBadInput
	exitUnknown
)

// version is set when an archive is built.
var version string

// app is what the commands share.
type app struct {
	stdout, stderr io.Writer
	json           bool
	color          colorMode
	code           exitCode
}

func main() { os.Exit(int(run(context.Background(), os.Args[1:], os.Stdout, os.Stderr))) }

func run(ctx context.Context, args []string, stdout, stderr io.Writer) exitCode {
	a := &app{stdout: stdout, stderr: stderr}
	root := a.rootCommand()
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return a.code
	}
	// A bad flag stops the parsing before it has seen the later ones.
	a.json = a.json || slices.Contains(args, "--json")
	return a.fail(command, err)
}

func (a *app) rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := a.checkCommand()
	root.Use = "symcheck MODEL [FORMULA...]"
	root.Long = rootHelp
	a.versionFlag(root)
	root.SilenceErrors, root.SilenceUsage = true, true
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.SetFlagErrorFunc(flagError)
	root.PersistentFlags().BoolVar(&a.json, "json", false, "print JSON, errors included")
	choiceFlag(root, root.PersistentFlags(), &a.color, "color", "`WHEN` to use colour: %s", "auto", "always", "never")
	root.AddCommand(a.checkCommand(), a.graphCommand(), a.exploreCommand(), a.crosscheckCommand(),
		a.extractCommand(), a.exportCommand(), a.modelsCommand())
	return root
}

const rootHelp = `Symcheck checks a concurrent protocol for any number of processes. It proves
the formulas, or else the model's own properties, for all N, or shows a run
that refutes them.

` + modelHelp + `

Exit codes: 0 everything holds, 1 something fails, 2 bad input or usage,
3 nothing fails but something is unknown or a limit was reached.`

const modelHelp = `MODEL is a net (.yaml, .json, .spec, .pnml), a program (.prog), - for standard
input, or the name of a bundled model (see "symcheck models").`

// versionFlag adds --version. Cobra's own would ignore --json.
func (a *app) versionFlag(root *cobra.Command) {
	asked := root.Flags().BoolP("version", "v", false, "print the version")
	check := root.RunE
	root.Args = cobra.ArbitraryArgs
	root.RunE = func(command *cobra.Command, args []string) error {
		switch {
		case *asked && a.json:
			return a.printJSON(map[string]string{"version": buildVersion()})
		case *asked:
			return a.print("symcheck version " + buildVersion() + "\n")
		}
		if err := modelAndFormulas(command, args); err != nil {
			return err
		}
		return check(command, args)
	}
}

// buildVersion falls back on what the Go tool recorded of the checkout.
func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && strings.HasPrefix(info.Main.Version, "v") {
		return info.Main.Version
	}
	return "devel"
}
