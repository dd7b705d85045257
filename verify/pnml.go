package verify

import (
	"errors"

	"github.com/symcheck/symcheck/guardnet/pnml"
	"github.com/symcheck/symcheck/internal/mcc"
	"github.com/symcheck/symcheck/internal/source"
)

func readPNML(name string, data []byte) (*Model, error) {
	document, err := pnml.Read(name, data)
	if err != nil {
		return nil, err
	}
	return &Model{net: document.Net, document: document}, nil
}

// ContestProperties reads a file of the Model Checking Contest's CTL or
// reachability formulas about a PNML model. Each is named by its id and read in
// the initial marking. The path "-" is standard input.
func (m *Model) ContestProperties(path string) ([]Property, error) {
	if m.document == nil {
		return nil, errors.New("the contest's formula files speak of PNML nets, and " + m.Name() + " is none")
	}
	name, data, err := source.ReadBytes(path)
	if err != nil {
		return nil, err
	}
	read, err := mcc.Read(name, data, m.document)
	if err != nil {
		return nil, err
	}
	properties := make([]Property, len(read))
	for i, p := range read {
		properties[i] = Property{Name: p.ID, Formula: p.Formula}
	}
	return properties, nil
}
