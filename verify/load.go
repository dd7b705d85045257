package verify

import (
	"path/filepath"
	"strings"
	"unicode"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/guardnet/spec"
	"github.com/symcheck/symcheck/internal/netyaml"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/tnet/reader"
	"github.com/symcheck/symcheck/internal/xmltree"
	"github.com/symcheck/symcheck/internal/yamlfile"
)

// Load reads the model in a file, or on standard input if path is "-".
func Load(path string) (*Model, error) {
	name, data, err := source.ReadBytes(path)
	if err != nil {
		return nil, err
	}
	return Read(name, data)
}

// Read reads a model from data. The extension of name, in any case, gives the
// format: .yaml, .yml, .json, .prog, .spec or .pnml. Without one of those, the
// content does. An error gives the place of each mistake and its likely fix;
// see Mistakes.
func Read(name string, data []byte) (*Model, error) {
	file, err := xmltree.Decode(name, data)
	if err != nil {
		return nil, err
	}
	var model *Model
	switch formatOf(file) {
	case yamlFormat:
		model, err = readYAML(file)
	case progFormat:
		model, err = readProgram(file)
	case pnmlFormat:
		model, err = readPNML(name, data)
	case specFormat:
		model = new(Model)
		model.net, model.Notes, err = spec.Read(name, data)
	}
	if err != nil {
		return nil, err
	}
	if note := file.Note(); note != "" {
		model.Notes = append(model.Notes, note)
	}
	model.source = file.Text
	return model, nil
}

// FromNet returns the model of a net that was built in Go, or read by one of
// guardnet's subpackages. The net must not be changed afterwards. The error
// lists what Net.Validate finds, or else the mistakes in the net's properties.
func FromNet(net *guardnet.Net) (*Model, error) {
	if err := net.Validate(); err != nil {
		return nil, err
	}
	model := &Model{net: net}
	if _, err := model.Properties(Options{}); err != nil {
		return nil, err
	}
	return model, nil
}

func readYAML(file *source.File) (*Model, error) {
	root, err := yamlfile.Parse(file)
	if root == nil {
		return nil, err
	}
	if !reader.Recognises(root) {
		net, err := netyaml.Read(file.Name, root, err)
		return &Model{net: net}, err
	}
	threads, err := reader.ReadTree(file.Name, root, err)
	if err != nil {
		return nil, err
	}
	return &Model{net: threads.Names, threads: threads}, nil
}

// format is a language that models are written in.
type format uint8

const (
	yamlFormat format = iota
	progFormat
	specFormat
	pnmlFormat
)

func formatOf(file *source.File) format {
	switch strings.ToLower(filepath.Ext(file.Name)) {
	case ".yaml", ".yml", ".json":
		return yamlFormat
	case ".prog":
		return progFormat
	case ".spec":
		return specFormat
	case ".pnml":
		return pnmlFormat
	}
	return sniff(file.Text)
}

// sniff judges by the first line that is not a comment of YAML and .spec.
func sniff(text string) format {
	for line := range strings.Lines(text) {
		line = strings.TrimSpace(line)
		rest := strings.TrimLeftFunc(line, inWord)
		word, rest := line[:len(line)-len(rest)], strings.TrimSpace(rest)
		switch {
		case line == "" || line[0] == '#':
			continue
		case line[0] == '<':
			return pnmlFormat
		case strings.HasPrefix(line, "//") || strings.HasPrefix(rest, ":="):
			return progFormat
		case word == "" || strings.HasPrefix(rest, ":"):
			return yamlFormat
		case word == "vars":
			return specFormat
		case word == "bool" || word == "int" || strings.Contains(text, "endproc"):
			return progFormat
		}
		break
	}
	return yamlFormat
}

func inWord(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || r == '-' }
