package names

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/source"
)

func TestGroupsCountTowardsTheLimitOnTerms(t *testing.T) {
	states := []guardnet.PlaceID{0, 1, 2}
	net := &guardnet.Net{
		Places:  []guardnet.Place{{Name: "A"}, {Name: "B"}, {Name: "C"}},
		Classes: []guardnet.Class{{Name: "N", States: states}},
		Groups:  []guardnet.Group{{Name: "G", States: states}},
	}
	var errs source.List
	s := NewScope(net, &errs)
	s.terms = maxTerms - 5
	s.Atom(s.Parse("X in G", source.Pos{}))
	require.NoError(t, errs.Err())
	s.Atom(s.Parse("X in G", source.Pos{}))
	require.ErrorContains(t, errs.Err(), "limit of 30 million terms")
}
