package architecture

import (
	"go/ast"
	"path"
	"slices"
	"testing"
	"testing/fstest"

	"github.com/stretchr/testify/assert"
)

// leaks returns what the exported declarations of the public packages mention
// that a library user cannot name: anything internal, and unexported types.
func (m module) leaks() (found []string) {
	for pkg, files := range m {
		if isInternal(pkg) || files[0].Name.Name == "main" {
			continue
		}
		unexported := unexportedTypes(files)
		for _, file := range files {
			internal := internalImports(file)
			var visit func(ast.Node) bool
			visit = func(node ast.Node) bool {
				switch n := node.(type) {
				case *ast.FuncDecl:
					if n.Name.IsExported() && (n.Recv == nil || !mentions(n.Recv.List[0].Type, unexported)) {
						ast.Inspect(n.Type, visit)
					}
					return false
				case *ast.TypeSpec:
					return n.Name.IsExported()
				case *ast.ValueSpec:
					return slices.ContainsFunc(n.Names, (*ast.Ident).IsExported)
				case *ast.StructType:
					for _, field := range n.Fields.List {
						if field.Names == nil || slices.ContainsFunc(field.Names, (*ast.Ident).IsExported) {
							ast.Inspect(field.Type, visit)
						}
					}
					return false
				case *ast.Field:
					ast.Inspect(n.Type, visit)
					return false
				case *ast.SelectorExpr:
					if mentions(n.X, internal) {
						found = append(found, pkg+" shows an internal "+n.Sel.Name)
					}
					return false
				case *ast.Ident:
					if unexported[n.Name] {
						found = append(found, pkg+" shows "+n.Name)
					}
				case *ast.ImportSpec:
					return false
				}
				return true
			}
			for _, declaration := range file.Decls {
				ast.Inspect(declaration, visit)
			}
		}
	}
	return found
}

func unexportedTypes(files []*ast.File) map[string]bool {
	names := map[string]bool{}
	for _, file := range files {
		ast.Inspect(file, func(node ast.Node) bool {
			if spec, ok := node.(*ast.TypeSpec); ok && !spec.Name.IsExported() {
				names[spec.Name.Name] = true
			}
			_, isFunction := node.(*ast.FuncDecl)
			return !isFunction
		})
	}
	return names
}

// internalImports returns the names under which a file imports internal packages.
func internalImports(file *ast.File) map[string]bool {
	names := map[string]bool{}
	for _, spec := range file.Imports {
		switch pkg, own := ownImport(spec); {
		case !own || !isInternal(pkg):
		case spec.Name != nil:
			names[spec.Name.Name] = true
		default:
			names[path.Base(pkg)] = true
		}
	}
	return names
}

func mentions(root ast.Node, names map[string]bool) bool {
	for node := range ast.Preorder(root) {
		if name, ok := node.(*ast.Ident); ok && names[name.Name] {
			return true
		}
	}
	return false
}

func TestPublicDeclarationsShowNothingInternal(t *testing.T) {
	assert.Empty(t, symcheck(t).leaks())
}

func TestEachKindOfLeakIsFound(t *testing.T) {
	for declaration, leaks := range map[string]bool{
		"func F(source.Pos) {}":                      true,
		"func (*T) F() map[int][]*at.Pos":            true,
		"func F[P ~[]source.Pos]() {}":               true,
		"type T struct{ Where func() source.Pos }":   true,
		"type T struct{ source.Pos }":                true,
		"type T struct{ hidden }":                    true,
		"type T interface{ At() source.Pos }":        true,
		"type T = source.Pos":                        true,
		"var V = source.Pos{}":                       true,
		"func F() *hidden":                           true,
		"func F(hidden int) { _ = source.Pos{} }":    false,
		"func f(source.Pos) {}":                      false,
		"func (*hidden) F(source.Pos) {}":            false,
		"type T struct{ where source.Pos; h hidden}": false,
	} {
		text := `package p; import ("` + modulePrefix + `internal/source"; at "` + modulePrefix + `internal/place")
			type hidden struct{ Where source.Pos }
			` + declaration
		found := load(t, fstest.MapFS{"ctl/a.go": {Data: []byte(text)}}).leaks()
		assert.Equal(t, leaks, len(found) > 0, "%s: %v", declaration, found)
	}
}

func TestEveryPackageHasADocComment(t *testing.T) {
	for pkg, files := range symcheck(t) {
		assert.True(t, slices.ContainsFunc(files, func(f *ast.File) bool { return f.Doc.Text() != "" }), "%s has none", pkg)
	}
}
