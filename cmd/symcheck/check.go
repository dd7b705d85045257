package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/symcheck/symcheck/internal/report"
	"github.com/symcheck/symcheck/verify"
)

// checker is the command "check", which is also what symcheck does by default.
type checker struct {
	*app
	settings
	// contest, certificate and page are the paths of --properties, --certificate and --report.
	contest, certificate, page string
}

const checkExamples = `  # Prove that whoever asks gets in, however many processes there are
  symcheck morris.yaml 'X in Ask => AF X in CS'

  # Check the properties that the model lists
  symcheck morris.yaml

  # Count only the runs in which no process is passed over for ever
  symcheck morris.yaml 'X in Idle => AF X in CS' --fair strong

  # Check one size, for a script to read
  symcheck morris.yaml 'CS <= 1' --n 8 --json

  # Write a page that steps through the counterexamples, and proofs for z3
  symcheck semaphore.yaml --report report.html --certificate proof.smt2`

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
	c.modelFlags(command)
	c.fairFlag(command)
	c.initialFlag(command)
	c.limitFlags(command, "give up on a property after this `TIME` (default 60s for all N; 0 is never)")
	c.reduceFlag(command)
	fileFlag(command, &c.certificate, "certificate", "write the proofs to `FILE` as SMT-LIB, for a solver to check", "smt2")
	fileFlag(command, &c.page, "report", "write the results to `FILE` as one HTML page", "html")
	fileFlag(command, &c.contest, "properties", "check the Model Checking Contest's formulas in this XML `FILE`", "xml")
	return command
}

// checkOutput is the JSON of a check.
type checkOutput struct {
	Model    string          `json:"model"`
	Notes    []string        `json:"notes,omitempty"`
	Results  []verify.Result `json:"results"`
	Warnings []string        `json:"warnings,omitempty"`
}

func (c *checker) run(command *cobra.Command, args []string) error {
	if c.certificate == "-" || c.page == "-" {
		return errors.New("standard output carries the results; give --certificate and --report a file")
	}
	if args[0] == "-" && c.contest == "-" {
		return errors.New("standard input cannot carry both the model and --properties; give one of them a file")
	}
	if err := checkOutputs([]string{args[0], c.contest}, c.certificate, c.page); err != nil {
		return err
	}
	return c.withModel(command, args[0], &c.settings, func(ctx context.Context, model *verify.Model, options verify.Options) error {
		options.Certify = c.certificate != ""
		properties, err := c.properties(model, args[1:], options)
		if err != nil {
			return err
		}
		output, err := c.checkAll(ctx, model, properties, options)
		if err == nil && c.certificate != "" {
			err = c.writeCertificates(output.Results)
		}
		if err == nil && c.page != "" {
			err = c.writePage(ctx, model, options, output)
		}
		if err == nil && c.json {
			err = c.printJSON(output)
		}
		c.code = exitCodeOf(output.Results)
		return err
	})
}

// properties reads every formula before any is checked, and reports all their
// mistakes at once.
func (c *checker) properties(model *verify.Model, formulas []string, options verify.Options) ([]verify.Property, error) {
	if len(formulas) == 0 && c.contest == "" {
		return c.ownProperties(model, options)
	}
	properties := make([]verify.Property, len(formulas))
	mistakes := make([]error, len(formulas))
	for i, formula := range formulas {
		properties[i], mistakes[i] = model.Property(formula, options)
	}
	if errors.Join(mistakes...) != nil {
		if err := misplaced(model, formulas); err != nil {
			return nil, err
		}
	}
	if c.contest != "" {
		listed, err := model.ContestProperties(c.contest)
		properties, mistakes = append(properties, listed...), append(mistakes, unreadable(err))
	}
	return properties, errors.Join(mistakes...)
}

// misplaced explains arguments that are no formulas because they are the words
// of one, or further files.
func misplaced(model *verify.Model, args []string) error {
	whole := strings.Join(args, " ")
	if _, err := model.Property(whole, verify.Options{}); err == nil {
		return fmt.Errorf("the shell has split the formula; put it in quotes, as '%s'", whole)
	}
	for _, arg := range args {
		if strings.EqualFold(filepath.Ext(arg), ".xml") {
			return fmt.Errorf("%s is no formula; to check those in it, write --properties %[1]s", arg)
		}
		if isModelFile(arg) {
			return fmt.Errorf("%s is no formula; check one model at a time", arg)
		}
	}
	return nil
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
func (c *checker) checkAll(ctx context.Context, model *verify.Model, properties []verify.Property, options verify.Options) (checkOutput, error) {
	text := report.Text{Domain: report.NewDomain(model.Parameters(), options.Set), Palette: c.palette(c.stdout)}
	output := checkOutput{Model: model.Name(), Notes: model.Notes, Results: make([]verify.Result, len(properties))}
	for i, property := range properties {
		result := &output.Results[i]
		var err error
		c.watch(cmp.Or(property.Name, "checking"), &options, func() { *result, err = verify.CheckProperty(ctx, model, property, options) })
		if err == nil && !c.json {
			err = c.print(strings.Repeat("\n", min(i, 1)) + text.Result(result))
		}
		if err != nil {
			return output, err
		}
	}
	output.Warnings = verify.Warnings(ctx, model, options)
	if c.json {
		return output, nil
	}
	return output, c.print(text.Closing(output.Results, output.Warnings))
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
