package verify

import (
	"maps"
	"slices"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/syntax"
)

// Family returns the model in which each of the named places starts with N
// tokens, for every N ≥ 1. "place=K" uses the parameter K instead. In a coloured
// place, each colour that starts marked gets N tokens; if none does, all do.
func (m *Model) Family(places []string) (*Model, error) {
	if m.program != nil {
		return nil, source.Errorf(source.Pos{}, "%s is a program, not a net", m.Name()).WithFix(`start its processes with "N of"`)
	}
	if err := m.guardedOnly("a family"); err != nil {
		return nil, err
	}
	net := *m.net
	net.Params, net.Places = slices.Clone(net.Params), slices.Clone(net.Places)
	named := placesByName(m.net)
	given := map[guardnet.PlaceID]int{}
	for _, entry := range places {
		name, param := strings.TrimSpace(entry), "N"
		if before, after, found := strings.Cut(name, "="); found && named[name] == nil {
			name, param = strings.TrimSpace(before), strings.TrimSpace(after)
		}
		ids, err := startingPlaces(m.net, named, name)
		if err != nil {
			return nil, err
		}
		if named[param] != nil || !syntax.IsName(param) {
			return nil, source.Errorf(source.Pos{}, "%q cannot name a parameter of %s", param, m.Name()).
				WithFix("choose a name that the model does not use, as in %s=Size", name)
		}
		id := slices.IndexFunc(net.Params, func(p guardnet.Param) bool { return p.Name == param })
		if id < 0 {
			id, net.Params = len(net.Params), append(net.Params, guardnet.Param{Name: param, Min: 1, Max: guardnet.Unbounded})
		}
		for _, p := range ids {
			if before, twice := given[p]; twice && before != id {
				return nil, source.Errorf(source.Pos{}, "%s cannot start with both %s and %s tokens", net.Places[p].Name, net.Params[before].Name, param).
					WithFix("name it once")
			}
			given[p], net.Places[p].Initial = id, guardnet.Parameter(guardnet.ParamID(id))
		}
	}
	return &Model{Notes: m.Notes, net: &net, source: m.source, document: m.document}, net.Validate()
}

func placesByName(net *guardnet.Net) map[string][]guardnet.PlaceID {
	named := make(map[string][]guardnet.PlaceID, len(net.Places))
	for id, place := range net.Places {
		named[place.Name] = []guardnet.PlaceID{guardnet.PlaceID(id)}
	}
	for _, group := range net.Groups {
		named[group.Name] = group.States
	}
	return named
}

// startingPlaces returns the places whose initial tokens a name stands for.
func startingPlaces(net *guardnet.Net, named map[string][]guardnet.PlaceID, name string) ([]guardnet.PlaceID, error) {
	var marked []guardnet.PlaceID
	for _, id := range named[name] {
		place := net.Places[id]
		if place.Domain != nil || place.Class != guardnet.NoClass && net.Classes[place.Class].States[0] != id {
			return nil, source.Errorf(source.Pos{}, "%s cannot start with any number of tokens", place.Name).
				WithFix("name a shared place, or the first state of a process")
		}
		if place.Initial.Const != 0 || len(place.Initial.Params) > 0 {
			marked = append(marked, id)
		}
	}
	if marked != nil {
		return marked, nil
	}
	if named[name] != nil {
		return named[name], nil
	}
	names := slices.Sorted(maps.Keys(named))
	return nil, source.Errorf(source.Pos{}, "%s has no place %q", net.Name, name).
		WithFix("it has %s", source.Choices(names)).Suggest(name, names)
}
