package main

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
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
	// Replacing the file behind /dev/stdout would lose what else is in it.
	if stream := streamAt(path); stream != nil {
		_, err := stream.WriteString(text)
		return err
	}
	path = resolved(path)
	old, err := os.Stat(path)
	if err == nil && !old.Mode().IsRegular() {
		return os.WriteFile(path, []byte(text), 0o666) // a device or a pipe must not be replaced
	}
	file, err := createBeside(path)
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if old != nil {
		_ = file.Chmod(old.Mode().Perm()) // some file systems have no modes
	}
	_, err = file.WriteString(text)
	if err = cmp.Or(err, file.Close()); err != nil {
		return err
	}
	return os.Rename(file.Name(), path)
}

// streamAt returns standard output or standard error if path leads to it.
func streamAt(path string) *os.File {
	target, err := os.Stat(path)
	if err != nil {
		return nil
	}
	for _, stream := range []*os.File{os.Stdout, os.Stderr} {
		if info, err := stream.Stat(); err == nil && os.SameFile(info, target) {
			return stream
		}
	}
	return nil
}

// resolved returns the one name of a file, which need not exist, without links.
func resolved(path string) string {
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	} else if folder, err := filepath.EvalSymlinks(filepath.Dir(path)); err == nil {
		path = filepath.Join(folder, filepath.Base(path))
	}
	if whole, err := filepath.Abs(path); err == nil {
		return whole
	}
	return path
}

// createBeside makes a temporary file in the folder of path. Unlike
// os.CreateTemp, it leaves the file's mode to the umask.
func createBeside(path string) (*os.File, error) {
	name := fmt.Sprintf(".symcheck-%x.tmp", rand.Uint64())
	return os.OpenFile(filepath.Join(filepath.Dir(path), name), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// checkOutputs refuses, before any long work, the paths that cannot be
// written or that would overwrite an input or each other.
func checkOutputs(inputs []string, paths ...string) error {
	taken := map[string]bool{}
	for _, path := range paths {
		if path == "" || path == "-" {
			continue
		}
		if taken[resolved(path)] {
			return fmt.Errorf("two outputs would go to %s; choose another name for one", path)
		}
		taken[resolved(path)] = true
		if existing, err := os.Stat(path); err == nil && slices.ContainsFunc(inputs, func(input string) bool {
			info, err := os.Stat(input)
			return err == nil && os.SameFile(info, existing)
		}) {
			return fmt.Errorf("%s is an input; choose another name for the output", path)
		}
		if err := writable(path); err != nil {
			return fmt.Errorf("cannot write %s: %w", path, cause(err))
		}
	}
	return nil
}

// writable tries what writeWhole will need, and leaves no trace.
func writable(path string) error {
	if folder, err := os.Stat(filepath.Dir(path)); err != nil || !folder.IsDir() {
		return fmt.Errorf("there is no folder %s", filepath.Dir(path))
	}
	switch existing, err := os.Stat(path); {
	case err == nil && existing.IsDir():
		return errors.New("it is a folder; name a file")
	case err == nil && (!existing.Mode().IsRegular() || streamAt(path) != nil):
		return nil
	}
	file, err := createBeside(resolved(path))
	if err != nil {
		return err
	}
	return cmp.Or(file.Close(), os.Remove(file.Name()))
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
