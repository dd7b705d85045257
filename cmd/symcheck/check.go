package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"github.com/symcheck/symcheck/internal/report"
	"github.com/symcheck/symcheck/verify"
)

// checker is the command "check", which is also what symcheck does by default.
type checker struct {
	*app
	settings
	certificate string
}

const checkExamples = `  # Prove that whoever asks gets in, however many processes there are
  symcheck morris.yaml 'X in Ask => AF X in CS'

  # Check the properties that the model lists
  symcheck morris.yaml

  # Count only the runs in which no process is passed over for ever
  symcheck morris.yaml 'X in Idle => AF X in CS' --fair strong

  # Check one size, for a script to read
  symcheck morris.yaml 'CS <= 1' --n 8 --json`

func (a *app) checkCommand() *cobra.Command {
	c := &checker{app: a}
	command := &cobra.Command{
		Use:               "check MODEL [FORMULA...]",
		Short:             "Check formulas, or the model's properties, for all N (the default)",
		Long:              "Check the formulas, or else the model's own properties, for all N. A FORMULA\nmay also be the name of one of those properties.\n\n" + modelHelp,
		Example:           checkExamples,
		Args:              modelAndFormulas,
		ValidArgsFunction: completeModelAndProperties,
		RunE:              c.run,
	}
	c.sizeFlags(command)
	c.formulaFlags(command)
	c.limitFlags(command, "give up on a property after this `TIME` (default 60s for all N; 0 is never)")
	c.reduceFlag(command)
	fileFlag(command, &c.certificate, "certificate", "write the proofs to `FILE` as SMT-LIB, for a solver to check", "smt2")
	return command
}

// checkOutput is the JSON of a check.
type checkOutput struct {
	Model   string          `json:"model"`
	Notes   []string        `json:"notes,omitempty"`
	Results []verify.Result `json:"results"`
}

func (c *checker) run(command *cobra.Command, args []string) error {
	if err := checkOutputs(args[0], c.certificate); err != nil {
		return err
	}
	model, options, err := c.open(command, args[0], &c.settings)
	if err != nil {
		return err
	}
	options.Certify = c.certificate != ""
	properties, err := c.properties(model, args[1:], options)
	if err != nil {
		return err
	}
	ctx, stop := interruptible(command.Context())
	defer stop()
	results, err := c.checkAll(ctx, model, properties, options)
	if err != nil {
		return err
	}
	c.code = exitCodeOf(results)
	if err := c.writeCertificates(results); err != nil {
		return err
	}
	if c.json {
		return c.printJSON(checkOutput{model.Name(), model.Notes, results})
	}
	return nil
}

// properties reads every formula before any is checked, and reports all their
// mistakes at once.
func (c *checker) properties(model *verify.Model, formulas []string, options verify.Options) ([]verify.Property, error) {
	if len(formulas) == 0 {
		return c.ownProperties(model, options)
	}
	properties := make([]verify.Property, len(formulas))
	mistakes := make([]error, len(formulas))
	for i, formula := range formulas {
		properties[i], mistakes[i] = model.Property(formula, options)
	}
	return properties, errors.Join(mistakes...)
}

// ownProperties falls back on the one question that makes sense of any model.
func (c *checker) ownProperties(model *verify.Model, options verify.Options) ([]verify.Property, error) {
	properties, err := model.Properties(options)
	if err != nil || len(properties) > 0 {
		return properties, err
	}
	c.note("%s lists no properties, so it is checked for deadlock; to ask more, put formulas after its name", model.Name())
	property, err := model.Property("AG not deadlock", options)
	property.Name = "no-deadlock"
	return []verify.Property{property}, err
}

// checkAll prints each result as soon as it is known, unless JSON is wanted.
func (c *checker) checkAll(ctx context.Context, model *verify.Model, properties []verify.Property, options verify.Options) ([]verify.Result, error) {
	text := report.Text{Domain: report.NewDomain(model.Parameters(), options.Set), Palette: c.palette(c.stdout)}
	results := make([]verify.Result, len(properties))
	for i, property := range properties {
		var err error
		c.watch(cmp.Or(property.Name, property.Formula.String()), func(progress func(states, edges int64)) {
			options.Progress = progress
			results[i], err = verify.CheckProperty(ctx, model, property, options)
		})
		if err != nil {
			return nil, err
		}
		if c.json {
			continue
		}
		shown := text.Result(&results[i])
		if len(results) > 1 {
			shown += "\n"
		}
		if len(results) > 1 && i == len(results)-1 {
			shown += text.Tally(results)
		}
		if err := c.print(shown); err != nil {
			return nil, err
		}
	}
	return results, nil
}

func exitCodeOf(results []verify.Result) exitCode {
	code := exitOK
	for i := range results {
		switch results[i].Verdict {
		case verify.Holds:
		case verify.Fails:
			return exitFails
		default:
			code = exitUnknown
		}
	}
	return code
}

// writeCertificates puts all the proofs in one script. Without any, the file
// is still written: an older one left in place would pass for this run's.
func (c *checker) writeCertificates(results []verify.Result) error {
	if c.certificate == "" {
		return nil
	}
	var scripts, missing []string
	for i := range results {
		r := &results[i]
		if r.Certificate != "" {
			scripts = append(scripts, r.Certificate)
			continue
		}
		why := cmp.Or(r.NoCertificate, "the verdict is "+string(r.Verdict))
		missing = append(missing, report.Printable(fmt.Sprintf("; No certificate for %s: %s", cmp.Or(r.Name, r.Formula), why))+"\n")
	}
	if err := c.emit(c.certificate, strings.Join(missing, "")+strings.Join(scripts, "\n(reset)\n\n")); err != nil {
		return err
	}
	if len(scripts) == 0 {
		c.note("no certificate is available, so %s proves nothing", c.certificate)
		return nil
	}
	c.note("%s certifies %d of %s; \"z3 %[1]s\" must answer unsat every time",
		c.certificate, len(scripts), report.Count(len(results), "property", "properties"))
	return nil
}
