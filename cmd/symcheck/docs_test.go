package main

import (
	"errors"
	"flag"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var update = flag.Bool("update", false, "rewrite the output that the documents show")

// TestDocuments follows each document as a reader would, in an empty folder:
//
//   - a block marked title="NAME" is saved as that file;
//   - in a console block, each "$ " command must print what follows it;
//   - in an sh block, each symcheck command must be accepted.
//
// With -update, it rewrites the output that the console blocks show.
func TestDocuments(t *testing.T) {
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("sh is not on PATH")
	}
	block := regexp.MustCompile("(?ms)^```([^\n]*)\n(.*?)^```$")
	for _, name := range []string{"README.md", "docs/tutorial.md", "docs/commands.md", "docs/tnets.md", "docs/graph.md", "docs/certificates.md", "docs/safety.md"} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			path := filepath.Join("..", "..", name)
			shown, err := os.ReadFile(path)
			require.NoError(t, err)
			r := reader{t: t, folder: t.TempDir()}
			actual := block.ReplaceAllStringFunc(string(shown), func(text string) string {
				parts := block.FindStringSubmatch(text)
				return "```" + parts[1] + "\n" + r.follow(parts[1], parts[2]) + "```"
			})
			require.NotZero(t, r.commands, "the document has no command")
			if *update {
				require.NoError(t, os.WriteFile(path, []byte(actual), 0o666))
			} else if actual != string(shown) {
				assert.Equal(t, strings.Split(string(shown), "\n"), strings.Split(actual, "\n"),
					"if the new output is right, run: go test ./cmd/symcheck -run TestDocuments -update")
			}
		})
	}
}

func TestExamplesInTheHelp(t *testing.T) {
	if _, err := exec.LookPath("dot"); err != nil {
		t.Skip("dot is not on PATH")
	}
	for _, command := range new(app).rootCommand().Commands() {
		r := reader{t: t, folder: t.TempDir()}
		r.follow("sh", command.Example)
		assert.NotZero(t, r.commands, "%s has no example", command.Name())
	}
}

// reader is someone at a shell.
type reader struct {
	t      *testing.T
	folder string
	// commands counts those run, and status is the exit code of the last.
	commands, status int
}

// follow does what a block says, and returns it as it should read.
func (r *reader) follow(info, body string) string {
	if _, name, ok := strings.Cut(info, ` title="`); ok {
		require.NoError(r.t, os.WriteFile(filepath.Join(r.folder, strings.TrimSuffix(name, `"`)), []byte(body), 0o666))
	}
	if info != "console" && info != "sh" {
		return body
	}
	for mention, tool := range map[string]string{"z3 ": "z3", ".svg": "dot", "--report": "dot"} {
		if _, err := exec.LookPath(tool); err != nil && info == "console" && strings.Contains(body, mention) {
			r.t.Logf("skipping a block, since %s is not on PATH", tool)
			return body
		}
	}
	var transcript strings.Builder
	for line := range strings.Lines(body) {
		if command, ok := strings.CutPrefix(line, "$ "); ok {
			transcript.WriteString(line + r.run(command))
		} else if info == "sh" && strings.HasPrefix(strings.TrimSpace(line), "symcheck ") {
			output := r.run(line)
			assert.NotEqual(r.t, int(exitBadInput), r.status, "%s%s", line, output)
		}
	}
	if info == "sh" {
		return body
	}
	return transcript.String()
}

// run returns what a terminal would show of both output streams.
func (r *reader) run(line string) string {
	// The tests of cmd/release cover building from a checkout.
	line = strings.Replace(line, "go run ./cmd/symcheck", "symcheck", 1)
	command := exec.Command("sh", "-c", fmt.Sprintf("(exit %d); %s", r.status, line))
	command.Dir = r.folder
	output, err := command.CombinedOutput()
	if _, exited := errors.AsType[*exec.ExitError](err); !exited {
		require.NoError(r.t, err)
	}
	r.commands++
	r.status = command.ProcessState.ExitCode()
	return string(output)
}
