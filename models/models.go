// Package models holds the models that are bundled with symcheck. Each states
// the verdicts that it expects, and a test holds it to them.
package models

import (
	"embed"
	"path"
	"slices"
	"strings"
)

//go:embed *.yaml *.prog
var files embed.FS

// Names returns the file names of the bundled models, such as "morris.yaml",
// in alphabetical order.
func Names() []string {
	entries, _ := files.ReadDir(".") // the root of an embed.FS is always there
	names := make([]string, len(entries))
	for i, entry := range entries {
		names[i] = entry.Name()
	}
	slices.SortStableFunc(names, func(a, b string) int { return strings.Compare(stem(a), stem(b)) })
	return names
}

// Read returns a bundled model and its file name. The name asked for may be
// in any case, and may leave out the extension; YAML then comes before a program.
func Read(name string) (file string, data []byte, ok bool) {
	name = strings.ToLower(name)
	for _, file := range []string{name, name + ".yaml", name + ".prog"} {
		if data, err := files.ReadFile(file); err == nil {
			return file, data, true
		}
	}
	return "", nil, false
}

func stem(file string) string { return strings.TrimSuffix(file, path.Ext(file)) }
