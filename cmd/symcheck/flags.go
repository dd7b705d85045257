package main

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/verify"
)

// settings holds the flags that become verify.Options.
type settings struct {
	options verify.Options
	// n is nil without --n.
	n    *int64
	fair string
	// family lists the places whose initial tokens become a parameter.
	family []string
}

// modelFlags adds --n, --set and --family.
func (s *settings) modelFlags(command *cobra.Command) {
	valueFlag(command, "n", "fix the number of processes at `N`", func(text string) error {
		n, err := parseCount(text)
		s.n = &n
		return err
	})
	s.parameterFlags(command)
}

// parameterFlags adds --set and --family.
func (s *settings) parameterFlags(command *cobra.Command) {
	valueFlag(command, "set", "fix parameters at `VALUES`, as in k=2,m=3", s.parseSet)
	valueFlag(command, "family", "let these `PLACES` start with N tokens, as in Idle or Idle,Free=K", func(text string) error {
		s.family = append(s.family, strings.Split(text, ",")...)
		return nil
	})
}

// limitFlags adds --timeout, --max-memory and --max-states.
func (s *settings) limitFlags(command *cobra.Command, timeoutUsage string) {
	valueFlag(command, "timeout", timeoutUsage, func(text string) (err error) {
		s.options.Timeout, err = parseTimeout(text)
		return err
	})
	usage := "give up at this `SIZE` of memory (default " + budget.FormatBytes(budget.DefaultMemory) + ")"
	valueFlag(command, "max-memory", usage, func(text string) (err error) {
		s.options.MaxMemory, err = budget.ParseBytes(text)
		return err
	})
	valueFlag(command, "max-states", "give up after `COUNT` concrete states", func(text string) error {
		n, err := parseCount(text)
		if err == nil && n == 0 {
			return errors.New("write a positive number, or leave the flag out for no limit")
		}
		s.options.MaxStates = int(min(n, math.MaxInt))
		return err
	})
}

func (s *settings) fairFlag(command *cobra.Command) {
	choiceFlag(command, command.Flags(), &s.fair, "fair", "count only the runs with this `KIND` of fairness: %s", "none", "weak", "strong")
}

func (s *settings) initialFlag(command *cobra.Command) {
	command.Flags().BoolVar(&s.options.Initial, "initial", false, "read formulas in the initial state, never as AG (...)")
}

func (s *settings) reduceFlag(command *cobra.Command) {
	command.Flags().BoolVar(&s.options.NoReduce, "no-reduce", false, "keep every process's identity in concrete states")
}

// resolve returns the options for a model.
func (s *settings) resolve(model *verify.Model) (verify.Options, error) {
	options := s.options
	options.Fair, _ = guardnet.ParseFairness(s.fair) // without the flag, none
	if s.n != nil {
		name, err := sizeParameter(model, options.Set)
		if err != nil {
			return options, err
		}
		options.Set = map[string]int64{name: *s.n}
		maps.Copy(options.Set, s.options.Set)
	}
	return options, model.Admits(options.Set)
}

// sizeParameter returns the parameter that --n stands for: the one called N,
// or else the only one that --set leaves free.
func sizeParameter(model *verify.Model, set map[string]int64) (string, error) {
	var free []string
	for _, p := range model.Parameters() {
		_, fixed := set[p.Name]
		switch {
		case p.Name == "N" && fixed:
			return "", errors.New("--n and --set both fix N; give only one of them")
		case p.Name == "N":
			return p.Name, nil
		case !fixed:
			free = append(free, p.Name)
		}
	}
	switch len(free) {
	case 0:
		return "", fmt.Errorf("%s has no free parameter for --n to fix; leave --n out", model.Name())
	case 1:
		return free[0], nil
	}
	return "", fmt.Errorf("%s has several parameters, so --n is ambiguous; name them, as in --set %s=2",
		model.Name(), strings.Join(free, "=2,"))
}

func (s *settings) parseSet(text string) error {
	if s.options.Set == nil {
		s.options.Set = map[string]int64{}
	}
	for pair := range strings.SplitSeq(text, ",") {
		name, digits, ok := strings.Cut(pair, "=")
		if name = strings.TrimSpace(name); !ok || name == "" {
			return errors.New("write NAME=VALUE, as in k=2,m=3")
		}
		if _, twice := s.options.Set[name]; twice {
			return fmt.Errorf("%s is set twice", name)
		}
		value, err := parseCount(digits)
		if err != nil {
			return err
		}
		s.options.Set[name] = value
	}
	return nil
}

// parseCount reads decimal digits only: to a user, 010 is ten.
func parseCount(text string) (int64, error) {
	n, err := strconv.ParseUint(strings.TrimSpace(text), 10, 63)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, errors.New("the number is too large")
	case err != nil:
		return 0, errors.New("write a whole number, such as 8")
	}
	return int64(n), nil
}

// forever stands for no time limit, since a zero Timeout picks the default.
const forever = 100 * 365 * 24 * time.Hour

// parseTimeout takes a bare number as seconds, and 0 as no limit.
func parseTimeout(text string) (time.Duration, error) {
	if _, err := strconv.ParseFloat(text, 64); err == nil {
		text += "s"
	}
	timeout, err := time.ParseDuration(text)
	if err != nil || timeout < 0 {
		return 0, errors.New("write a time such as 500ms, 90s or 5m, or 0 for no limit")
	}
	return cmp.Or(timeout, forever), nil
}

// valueFlag adds a flag whose value is no file name.
func valueFlag(command *cobra.Command, name, usage string, parse func(string) error) {
	shorthand := ""
	if len(name) == 1 {
		shorthand = name
	}
	command.Flags().FuncP(name, shorthand, usage, parse)
	completeFlag(command, name)
}

// choiceFlag adds a flag that takes one of a few words, which replace the %s
// in usage. Without the flag, target stays as it is.
func choiceFlag[T ~string](command *cobra.Command, flags *pflag.FlagSet, target *T, name, usage string, choices ...string) {
	flags.Func(name, fmt.Sprintf(usage, strings.Join(choices, ", ")), func(text string) error {
		if text = strings.ToLower(text); !slices.Contains(choices, text) {
			return fmt.Errorf("choose one of %s", strings.Join(choices, ", "))
		}
		*target = T(text)
		return nil
	})
	completeFlag(command, name, choices...)
}

// fileFlag adds a flag that names a file with the given extension.
func fileFlag(command *cobra.Command, target *string, name, usage, extension string) {
	command.Flags().StringVar(target, name, "", usage)
	_ = command.MarkFlagFilename(name, extension) // the flag exists
}

func outputFlag(command *cobra.Command, path *string) {
	command.Flags().StringVarP(path, "output", "o", "", "write to `FILE` instead of standard output")
}
