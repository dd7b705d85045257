// Package yaml reads guarded nets from YAML or JSON. Net.YAML writes them.
package yaml

import (
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/netyaml"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/yamlfile"
)

// Read reads a net. The name is that of the file: errors cite it, and the net
// is named after it unless it names itself. The error lists every mistake
// found, each with its line, a caret and the likely fix; see verify.Mistakes.
func Read(name string, data []byte) (*guardnet.Net, error) {
	file, err := source.Decode(name, data)
	if err != nil {
		return nil, err
	}
	root, err := yamlfile.Parse(file)
	if root == nil {
		return nil, err
	}
	return netyaml.Read(name, root, err)
}
