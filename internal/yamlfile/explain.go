package yamlfile

import (
	"fmt"
	"strings"

	"github.com/symcheck/symcheck/internal/source"
)

// explain turns a syntax error of the library into one of ours.
func explain(file *source.File, _ string, err error) error {
	line, problem := 1, strings.TrimPrefix(err.Error(), "yaml: ")
	if _, err := fmt.Sscanf(problem, "line %d:", &line); err == nil {
		_, problem, _ = strings.Cut(problem, ": ")
	}
	return source.Errorf(source.Pos{File: file, Line: line, Column: 1}, "this is not valid YAML: %s", problem)
}
