package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/symcheck/symcheck/internal/report"
	"github.com/symcheck/symcheck/verify"
)

const (
	// defaultSizes and otherValues count the values that a crosscheck tries of
	// N and of the other parameters.
	defaultSizes = 6
	otherValues  = 3
	mostSizes    = 1000
)

func (a *app) crosscheckCommand() *cobra.Command {
	var flags settings
	var ns []int64
	command := &cobra.Command{
		Use:   "crosscheck MODEL",
		Short: "Compare the symbolic graph with the concrete explorer",
		Long: `Instantiate the symbolic graph at several sizes, and compare it with the concrete
explorer, which shares no firing code with it: the markings, the edges and the
verdict of every property. A difference is a bug in symcheck.

` + modelHelp,
		Example: `  symcheck crosscheck morris.yaml
  symcheck crosscheck k-exclusion.yaml --n 1..4,8 --set K=2`,
		Args:              oneModel,
		ValidArgsFunction: completeModel,
		RunE: func(command *cobra.Command, args []string) error {
			return a.withModel(command, args[0], &flags, func(ctx context.Context, model *verify.Model, options verify.Options) error {
				sizes, err := sizesOf(model, options.Set, ns)
				if err != nil {
					return err
				}
				return a.crosscheck(ctx, model, options, sizes)
			})
		},
	}
	valueFlag(command, "n", "compare at these `SIZES`, as in 1..4,8 (default: the first six)", func(text string) (err error) {
		ns, err = parseSizes(text)
		return err
	})
	flags.parameterFlags(command)
	flags.fairFlag(command)
	flags.initialFlag(command)
	flags.limitFlags(command, "give up on each step of a comparison after this `TIME`")
	return command
}

// crosscheckOutput is the JSON of a crosscheck.
type crosscheckOutput struct {
	Model string `json:"model"`
	// Agree is true only if every comparison was complete.
	Agree bool                `json:"agree"`
	Sizes []verify.Comparison `json:"sizes"`
}

func (a *app) crosscheck(ctx context.Context, model *verify.Model, options verify.Options, sizes []map[string]int64) error {
	text := report.Text{Domain: model.Parameters(), Palette: a.palette(a.stdout)}
	checker := verify.NewCrosschecker(model, options)
	output := crosscheckOutput{Model: model.Name()}
	for _, size := range sizes {
		var comparison verify.Comparison
		var err error
		a.watch(text.Domain.Spell(size), &options, func() { comparison, err = checker.At(ctx, size) })
		if err == nil && !a.json {
			err = a.print(text.Comparison(&comparison))
		}
		if err != nil {
			return err
		}
		output.Sizes = append(output.Sizes, comparison)
		if comparison.Difference != "" {
			a.code = exitFails
			break
		}
		if comparison.Limit != "" || ctx.Err() != nil {
			a.code = exitUnknown
		}
		// Without a graph to compare, a larger size would only meet the same limit.
		if ctx.Err() != nil || len(comparison.Graphs) == 0 {
			break
		}
	}
	if output.Agree = a.code == exitOK; a.json {
		return a.printJSON(output)
	}
	return nil
}

// sizesOf lists the allowed sizes to compare: N takes the values ns, and the
// other free parameters rise together from their least.
func sizesOf(model *verify.Model, set map[string]int64, ns []int64) ([]map[string]int64, error) {
	name, err := sizeParameter(model, set)
	if err != nil && ns != nil {
		return nil, err
	}
	var sizes []map[string]int64
	var refusal error
	for i := range cmp.Or(len(ns), defaultSizes) {
		for k := range int64(otherValues) {
			size := map[string]int64{}
			for _, p := range model.Parameters() {
				switch {
				case p.Name != name:
					size[p.Name] = min(p.Min+k, p.Max)
				case ns == nil:
					size[p.Name] = min(p.Min+int64(i), p.Max)
				default:
					size[p.Name] = ns[i]
				}
			}
			maps.Copy(size, set)
			if err := model.Admits(size); err != nil {
				refusal = cmp.Or(refusal, err)
			} else if !slices.ContainsFunc(sizes, func(old map[string]int64) bool { return maps.Equal(old, size) }) {
				sizes = append(sizes, size)
			}
		}
	}
	if sizes == nil {
		return nil, fmt.Errorf("no size to compare: %w; choose others with --n or --set", refusal)
	}
	return sizes, nil
}

// parseSizes reads "1..4,8".
func parseSizes(text string) ([]int64, error) {
	var sizes []int64
	for part := range strings.SplitSeq(text, ",") {
		first, last, isRange := strings.Cut(part, "..")
		if !isRange {
			last = first
		}
		from, errFrom := parseCount(first)
		to, errTo := parseCount(last)
		if errFrom != nil || errTo != nil || from > to {
			return nil, errors.New("write a size, a rising range or a list, such as 1..6 or 2,4")
		}
		if to-from >= int64(mostSizes-len(sizes)) {
			return nil, fmt.Errorf("that is more than the limit of %d sizes", mostSizes)
		}
		for i := range to - from + 1 {
			sizes = append(sizes, from+i)
		}
	}
	return sizes, nil
}
