package dot

import (
	"context"
	"errors"
	"fmt"
	"os/exec"
	"strings"
)

// ErrNoGraphviz says what to install.
var ErrNoGraphviz = errors.New(`drawing needs Graphviz's "dot" on PATH: install the package graphviz ` +
	`(apt install graphviz, brew install graphviz, or winget install graphviz)`)

// Available returns ErrNoGraphviz unless SVG can run.
func Available() error {
	if _, err := exec.LookPath("dot"); err != nil {
		return ErrNoGraphviz
	}
	return nil
}

// SVG has Graphviz lay out a graph. If ctx ends first, it returns the cause.
func SVG(ctx context.Context, graph string) (string, error) {
	if err := Available(); err != nil {
		return "", err
	}
	var complaints strings.Builder
	command := exec.CommandContext(ctx, "dot", "-Tsvg")
	command.Stdin, command.Stderr = strings.NewReader(graph), &complaints
	svg, err := command.Output()
	switch {
	case err == nil:
		return string(svg), nil
	case ctx.Err() != nil:
		return "", context.Cause(ctx)
	}
	return "", fmt.Errorf("dot failed (%w): %s", err, strings.TrimSpace(complaints.String()))
}
