package main

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/models"
	"github.com/symcheck/symcheck/verify"
)

// modelAndFormulas checks the arguments of a command that takes both.
func modelAndFormulas(_ *cobra.Command, args []string) error {
	if len(args) == 0 {
		return usageError{errors.New("name a model, as in: symcheck morris.yaml 'CS <= 1'")}
	}
	return nil
}

func oneModel(command *cobra.Command, args []string) error {
	if len(args) != 1 {
		example, _, _ := strings.Cut(strings.TrimSpace(command.Example), "\n")
		return usageError{fmt.Errorf("%s takes one model and no formula, as in: %s", command.Name(), example)}
	}
	return nil
}

// withModel loads the model that an argument names, shows its notes, fits the
// flags to it, and runs work with a context that Ctrl-C ends. Until then
// Ctrl-C ends the process, which may be waiting for standard input.
func (a *app) withModel(command *cobra.Command, arg string, flags *settings, work func(context.Context, *verify.Model, verify.Options) error) error {
	model, err := a.load(command, arg)
	if err == nil && flags.family != nil {
		model, err = model.Family(flags.family)
	}
	if err != nil {
		return err
	}
	for _, note := range model.Notes {
		a.note("%s", note)
	}
	options, err := flags.resolve(model)
	if err != nil {
		return err
	}
	ctx, stop := a.interruptible(command.Context())
	defer stop()
	if err = work(ctx, model, options); errors.Is(err, context.Canceled) {
		return limitError{errors.New(budget.Reason(ctx))}
	}
	return err
}

func (a *app) load(command *cobra.Command, arg string) (*verify.Model, error) {
	if file, data, ok := bundled(arg); ok {
		a.note("using the bundled %s; there is no such file here", file)
		return verify.Read(file, data)
	}
	model, err := verify.Load(arg)
	if errors.Is(err, fs.ErrNotExist) {
		mistake, _ := errors.AsType[*source.Error](unreadable(err))
		suggestModel(mistake, command, arg)
		return nil, mistake
	}
	return model, unreadable(err)
}

// unreadable rewords the failure to open a file like any other mistake in it.
func unreadable(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return source.Errorf(source.Pos{File: &source.File{Name: pathError.Path}}, "%v", pathError.Err)
	}
	return err
}

// bundled returns the bundled model of that name, unless a file hides it.
func bundled(arg string) (file string, data []byte, ok bool) {
	if info, err := os.Lstat(arg); err == nil && !info.IsDir() || arg != filepath.Base(arg) {
		return "", nil, false
	}
	// "lock" must not pick the bundled model beside the user's own lock.yaml.
	file, data, ok = models.Read(arg)
	if _, err := os.Lstat(file); ok && err == nil {
		return "", nil, false
	}
	return file, data, ok
}

// suggestModel looks for what was meant among the commands, the files nearby
// and the bundled models.
func suggestModel(mistake *source.Error, command *cobra.Command, arg string) {
	mistake.WithFix(`name a file, or one of those that "symcheck models" lists`)
	if strings.Contains(arg, " ") && filepath.Ext(arg) == "" {
		mistake.WithFix("put the model first, then the formulas")
		return
	}
	folder, name := filepath.Split(arg)
	var candidates []string
	entries, _ := os.ReadDir(filepath.Join(folder, "."))
	for _, entry := range entries {
		if isModelFile(entry.Name()) {
			candidates = append(candidates, entry.Name())
		}
	}
	if folder == "" {
		for _, sub := range command.Commands() {
			candidates = append(candidates, sub.Name())
		}
		candidates = append(candidates, models.Names()...)
	}
	if meant, ok := nearestFile(name, candidates); ok {
		mistake.WithFix("did you mean %q?", folder+meant)
	}
}

// nearestFile compares names without their extensions, which many share.
func nearestFile(name string, files []string) (string, bool) {
	stem := func(file string) string { return strings.TrimSuffix(file, filepath.Ext(file)) }
	stems := make([]string, len(files))
	for i, file := range files {
		stems[i] = stem(file)
	}
	near := stem(name)
	if !slices.Contains(stems, near) {
		near, _ = source.Nearest(near, stems)
	}
	for _, file := range slices.Concat([]string{near + filepath.Ext(name), near + ".yaml"}, files) {
		if near != "" && stem(file) == near && file != name && slices.Contains(files, file) {
			return file, true
		}
	}
	return "", false
}

func isModelFile(name string) bool {
	return slices.Contains([]string{".yaml", ".yml", ".json", ".prog", ".spec", ".pnml"}, strings.ToLower(filepath.Ext(name)))
}
