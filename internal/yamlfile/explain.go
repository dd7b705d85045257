package yamlfile

import (
	"fmt"
	"reflect"
	"strings"
	"unicode/utf8"

	"gopkg.in/yaml.v3"

	"github.com/symcheck/symcheck/internal/source"
)

// syntaxError is a refusal by the library, with its position.
type syntaxError struct {
	problem string
	// at is where the library stopped, and opening the start of what it was reading.
	at, opening source.Pos
}

// locate finds where a decoder failed. Its message has no column, and often a
// line that is one too low or that of the enclosing mapping, so the true marks
// are read from its private fields. Should they move, the message's line is used.
func locate(file *source.File, decoder *yaml.Decoder, err error) *syntaxError {
	line, problem := 1, strings.TrimPrefix(err.Error(), "yaml: ")
	if _, err := fmt.Sscanf(problem, "line %d:", &line); err == nil {
		_, problem, _ = strings.Cut(problem, ": ")
	}
	mark := func(name string) source.Pos {
		row, okRow := privateInt(decoder, "parser", "parser", name, "line")
		column, okColumn := privateInt(decoder, "parser", "parser", name, "column")
		if !okRow || !okColumn {
			return source.Pos{File: file, Line: line, Column: 1}
		}
		if row >= file.Lines() {
			return file.At(len(file.Text))
		}
		return source.Pos{File: file, Line: row + 1, Column: column + 1}
	}
	return &syntaxError{problem, mark("problem_mark"), mark("context_mark")}
}

func privateInt(decoder *yaml.Decoder, path ...string) (int, bool) {
	value := reflect.ValueOf(decoder)
	for _, name := range path {
		if value = reflect.Indirect(value); value.Kind() != reflect.Struct {
			return 0, false
		}
		value = value.FieldByName(name)
	}
	if !value.CanInt() {
		return 0, false
	}
	return int(value.Int()), true
}

const quoteFix = "put the whole value in single quotes"

// explain says in a user's words what is most likely wrong.
func (e *syntaxError) explain() *source.Error {
	if err := e.foreignLine(); err != nil {
		return err
	}
	has := func(part string) bool { return strings.Contains(e.problem, part) }
	switch file := e.at.File; {
	case has("exceeded max depth"):
		return tooDeep(e.at)
	case has("unknown anchor"):
		name := strings.Split(e.problem, "'")[1]
		return source.Errorf(file.At(strings.Index(file.Text, "*"+name)), "the alias *%s has no anchor", name).
			WithFix("write &%s before the value that it stands for, earlier in the file", name)
	case has("expected ',' or"):
		return e.inBrackets()
	case has("mapping values are not allowed"):
		return e.strayColon()
	case has("could not find expected ':'"):
		return missingColon(e.opening)
	case has("unexpected end of stream") || has("unexpected document indicator"):
		return source.Errorf(e.opening, "this quote is never closed").WithFix("close it at the end of the value")
	case has("escape") || has("hexdecimal"):
		return source.Errorf(e.at, "YAML does not know this escape").WithFix(`write \\ for a backslash, or use single quotes`)
	case has("expected key") || has("'-' indicator") || has("document start"):
		return e.afterValue()
	case has("comment or line break") || has("alphabetic or numeric") || has("indentation indicator"):
		return specialStart(e.opening)
	case has("cannot start any token") || has("are not allowed in this context"):
		return specialStart(e.at)
	case has("expected node content") && e.at.Rest() == "":
		return source.Errorf(file.At(len(strings.TrimSpace(file.Text))), "the file ends inside brackets").WithFix("close them")
	case has("expected node content"):
		return source.Errorf(e.at, "expected a value, found %q", first(e.at)).WithFix("delete it, or %s", quoteFix)
	}
	return source.Errorf(e.at, "this is not valid YAML: %s", e.problem).WithFix("check the indentation, quotes and brackets here")
}

// foreignLine blames an earlier line of another language, which YAML takes
// for the start of a text and stumbles over only later.
func (e *syntaxError) foreignLine() *source.Error {
	for line := 1; line <= e.at.Line; line++ {
		switch text := strings.TrimSpace(e.at.File.Line(line)); {
		case strings.HasPrefix(text, "```"):
			return source.Errorf(lineStart(e.at.File, line), "this is a Markdown fence, not YAML").WithFix("delete the lines with ```")
		case strings.HasPrefix(text, "//") || strings.HasPrefix(text, "/*"):
			return source.Errorf(lineStart(e.at.File, line), "YAML has no %s comments", text[:2]).WithFix("start a comment with #")
		}
	}
	return nil
}

func first(pos source.Pos) string {
	rest := pos.Rest()
	_, size := utf8.DecodeRuneInString(rest)
	return rest[:size]
}

// before returns the text of the line up to pos.
func before(pos source.Pos) string {
	start := source.Pos{File: pos.File, Line: pos.Line, Column: 1}.Rest()
	return start[:len(start)-len(pos.Rest())]
}

func indentation(line string) int { return len(line) - len(strings.TrimLeft(line, " \t")) }

func lineStart(file *source.File, line int) source.Pos {
	return source.Pos{File: file, Line: line, Column: indentation(file.Line(line)) + 1}
}

func specialStart(pos source.Pos) *source.Error {
	if strings.HasSuffix(strings.TrimSpace(before(pos)), `"`) {
		return source.Errorf(pos, "YAML ends a value at its closing quote").WithFix(quoteFix)
	}
	return source.Errorf(pos, "YAML gives %q a meaning of its own here", first(pos)).WithFix("delete it, or %s", quoteFix)
}

func missingColon(pos source.Pos) *source.Error {
	err := source.Errorf(pos, `expected "key: value" on this line`)
	if strings.Contains(pos.File.Line(pos.Line), ":") {
		return err.WithFix("put a space after the colon")
	}
	return err.WithFix("put a colon and a space after the key, or indent the line further if it continues a value")
}

func (e *syntaxError) inBrackets() *source.Error {
	closer := e.problem[len(e.problem)-2 : len(e.problem)-1]
	opened, _, commented := strings.Cut(e.at.File.Line(e.opening.Line)[len(before(e.opening)):], " #")
	// Only a bracket that ends its line is surely meant to span several.
	spansLines := len(strings.TrimSpace(opened)) == 1 || strings.HasSuffix(strings.TrimSpace(opened), ",")
	switch found := first(e.at); {
	case found == "" || found == "]" || found == "}" || e.at.Line > e.opening.Line && !spansLines:
		err := source.Errorf(e.opening, "this %q is never closed", first(e.opening)).WithFix("add %q", closer)
		if commented {
			err.WithFix("add %q before the #, which starts a comment", closer)
		}
		return err
	case found == ":":
		return source.Errorf(e.at, "a second colon in one entry").WithFix("put a comma before this key")
	}
	return source.Errorf(e.at, "expected a comma or %q", closer).WithFix("add the comma, or %s", quoteFix)
}

func (e *syntaxError) strayColon() *source.Error {
	file := e.at.File
	if strings.Contains(before(e.at), ": ") {
		return source.Errorf(e.at, "a second colon on one line").
			WithFix("put the inner keys in braces, {key: value}, or on lines of their own")
	}
	for line := e.at.Line - 1; line >= 1; line-- {
		text := strings.TrimSpace(file.Line(line))
		if strings.Contains(text, ": ") && !strings.HasPrefix(text, "#") {
			break
		}
		if text != "" && !strings.HasPrefix(text, "#") {
			return missingColon(lineStart(file, line))
		}
	}
	return misindented(lineStart(file, e.at.Line))
}

func misindented(pos source.Pos) *source.Error {
	return source.Errorf(pos, "the indentation of this line fits nothing above it").
		WithFix("line it up with the other entries of its mapping or list")
}

func (e *syntaxError) afterValue() *source.Error {
	switch found := first(e.at); {
	case found == "}" || found == "]":
		return source.Errorf(e.at, "this %q closes nothing", found).WithFix("delete it")
	case strings.TrimSpace(before(e.at)) == "":
		return misindented(e.at)
	case found == ",":
		return source.Errorf(e.at, "a comma outside brackets").WithFix("delete it, or put the values in a list: […, …]")
	}
	return source.Errorf(e.at, "YAML ends a value at its closing quote or bracket").WithFix(quoteFix)
}
