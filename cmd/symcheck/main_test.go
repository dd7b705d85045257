package main

import (
	"encoding/json"
	"errors"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts this binary on PATH as symcheck.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"symcheck": main}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir: "testdata",
		Setup: func(env *testscript.Env) error {
			// SYMCHECK_ONLY is a PATH on which there is no other tool.
			binary, err := exec.LookPath("symcheck")
			env.Setenv("SYMCHECK_ONLY", filepath.Dir(binary))
			return err
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"exits": exits, "json": jsonField},
	})
}

// exits is "exits CODE COMMAND...": it runs a command, which must exit with CODE.
func exits(ts *testscript.TestScript, _ bool, args []string) {
	code := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		code, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(code) != args[0] {
		ts.Fatalf("exit code %d, want %s", code, args[0])
	}
}

// jsonField is "json PATH VALUE": standard output must be JSON that has VALUE
// at PATH, such as results.0.verdict. An array also has a "length".
func jsonField(ts *testscript.TestScript, _ bool, args []string) {
	var value any
	ts.Check(json.Unmarshal([]byte(ts.ReadFile("stdout")), &value))
	for key := range strings.SplitSeq(args[0], ".") {
		found := false
		switch parent := value.(type) {
		case map[string]any:
			value, found = parent[key]
		case []any:
			if index, err := strconv.Atoi(key); key == "length" {
				value, found = len(parent), true
			} else if err == nil && index < len(parent) {
				value, found = parent[index], true
			}
		}
		if !found {
			ts.Fatalf("%s has no %q", args[0], key)
		}
	}
	var text strings.Builder
	encoder := json.NewEncoder(&text)
	encoder.SetEscapeHTML(false)
	ts.Check(encoder.Encode(value))
	if got := strings.TrimSpace(text.String()); got != args[1] {
		ts.Fatalf("%s is %s, want %s", args[0], got, args[1])
	}
}
