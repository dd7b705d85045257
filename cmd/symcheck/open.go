package main

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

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

// open loads the model that an argument names, shows its notes, and fits the
// flags to it.
func (a *app) open(command *cobra.Command, arg string, flags *settings) (*verify.Model, verify.Options, error) {
	model, err := a.load(command, arg)
	if err != nil {
		return nil, verify.Options{}, err
	}
	for _, note := range model.Notes {
		a.note("%s", note)
	}
	options, err := flags.resolve(model)
	return model, options, err
}

func (a *app) load(command *cobra.Command, arg string) (*verify.Model, error) {
	if file, data, ok := bundled(arg); ok {
		a.note("using the bundled %s; there is no such file here", file)
		return verify.Read(file, data)
	}
	model, err := verify.Load(arg)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		mistake := source.Errorf(source.Pos{File: &source.File{Name: arg}}, "%v", pathError.Err)
		if errors.Is(err, fs.ErrNotExist) {
			suggestModel(mistake, command, arg)
		}
		return nil, mistake
	}
	return model, err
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
	var candidates []string
	for _, sub := range command.Commands() {
		candidates = append(candidates, sub.Name())
	}
	folder, name := filepath.Split(arg)
	entries, _ := os.ReadDir(filepath.Join(folder, "."))
	for _, entry := range entries {
		candidates = append(candidates, entry.Name())
	}
	if folder == "" {
		candidates = append(candidates, models.Names()...)
	}
	for _, typed := range []string{name, name + ".yaml", name + ".prog"} {
		near, ok := typed, slices.Contains(candidates, typed) && typed != name
		if !ok {
			near, ok = source.Nearest(typed, candidates)
		}
		if ok {
			mistake.WithFix("did you mean %q?", folder+near)
			return
		}
	}
}
