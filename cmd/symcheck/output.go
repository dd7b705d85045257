package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/symcheck/symcheck/internal/report"
)

// note tells the user something that is not a result.
func (a *app) note(format string, args ...any) {
	label := a.palette(a.stderr).Paint(report.Faint, "note:")
	fmt.Fprintln(a.stderr, label, report.Printable(fmt.Sprintf(format, args...)))
}

// print fails if the results are lost, as on a full disk.
func (a *app) print(text string) error {
	if _, err := fmt.Fprint(a.stdout, text); err != nil {
		return fmt.Errorf("cannot write the output: %w", cause(err))
	}
	return nil
}

func (a *app) printJSON(value any) error {
	text, err := encodeJSON(value)
	if err != nil {
		return err
	}
	return a.print(text)
}

func encodeJSON(value any) (string, error) {
	var buffer bytes.Buffer
	encoder := json.NewEncoder(&buffer)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	err := encoder.Encode(value)
	return buffer.String(), err
}

// emit writes text to the file at path, or prints it if path is empty or "-".
func (a *app) emit(path, text string) error {
	if path == "" || path == "-" {
		return a.print(text)
	}
	if err := writeWhole(path, text); err != nil {
		return fmt.Errorf("cannot write %s: %w", path, cause(err))
	}
	return nil
}

// writeWhole replaces a file in one step, so that it is never left half written.
func writeWhole(path, text string) error {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		return os.WriteFile(path, []byte(text), 0o666) // a device or a pipe must not be replaced
	}
	temporary := fmt.Sprintf("%s.%d.tmp", path, os.Getpid())
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(temporary)
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	_, err = file.WriteString(text)
	if err = cmp.Or(err, file.Close()); err != nil {
		return err
	}
	return os.Rename(temporary, path)
}

// checkOutputs refuses, before any long work, the paths that cannot be
// written or that would overwrite the input or each other.
func checkOutputs(input string, paths ...string) error {
	for i, path := range paths {
		if path == "" || path == "-" {
			continue
		}
		if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
			return fmt.Errorf("cannot write %s: there is no folder %s", path, filepath.Dir(path))
		}
		if slices.Contains(paths[:i], path) {
			return fmt.Errorf("two outputs would go to %s; choose another name for one", path)
		}
		existing, err := os.Stat(path)
		if err != nil {
			continue
		}
		if existing.IsDir() {
			return fmt.Errorf("cannot write %s: it is a folder; name a file", path)
		}
		if model, err := os.Stat(input); err == nil && os.SameFile(model, existing) {
			return fmt.Errorf("%s is an input; choose another name for the output", path)
		}
	}
	return nil
}

// cause drops the operation and the path from a system error.
func cause(err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err
	}
	if linkError, ok := errors.AsType[*os.LinkError](err); ok {
		return linkError.Err
	}
	return err
}
