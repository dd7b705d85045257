package architecture

import (
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
)

const modulePrefix = "github.com/symcheck/symcheck/"

// module holds the files of each package by its folder, for every platform and
// without the tests.
type module map[string][]*ast.File

func load(t *testing.T, tree fs.FS) module {
	t.Helper()
	m, positions := module{}, token.NewFileSet()
	require.NoError(t, fs.WalkDir(tree, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name() == "testdata" || strings.HasPrefix(entry.Name(), ".")):
			return fs.SkipDir
		case path.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go"):
			return nil
		}
		text, err := fs.ReadFile(tree, name)
		if err != nil {
			return err
		}
		file, err := parser.ParseFile(positions, name, text, parser.ParseComments|parser.SkipObjectResolution)
		m[path.Dir(name)] = append(m[path.Dir(name)], file)
		return err
	}))
	return m
}

func symcheck(t *testing.T) module {
	t.Helper()
	m := load(t, os.DirFS("../.."))
	require.Contains(t, m, "verify")
	return m
}

func isInternal(pkg string) bool { return slices.Contains(strings.Split(pkg, "/"), "internal") }

// ownImport returns the folder of an imported package, if it is of this module.
func ownImport(spec *ast.ImportSpec) (string, bool) {
	return strings.CutPrefix(strings.Trim(spec.Path.Value, `"`), modulePrefix)
}

// reach returns a chain of imports to each package that pkg depends on.
func (m module) reach(pkg string) map[string]string {
	chains := map[string]string{pkg: pkg}
	for queue := []string{pkg}; len(queue) > 0; queue = queue[1:] {
		for _, file := range m[queue[0]] {
			for _, spec := range file.Imports {
				if next, own := ownImport(spec); own && chains[next] == "" {
					chains[next] = chains[queue[0]] + " -> " + next
					queue = append(queue, next)
				}
			}
		}
	}
	delete(chains, pkg)
	return chains
}
