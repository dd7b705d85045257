package guardnet

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/internal/source"
)

func TestGroupsCountTowardsTheLimitOnTerms(t *testing.T) {
	net, err := Read("m.yaml", []byte("processes: {N: [A, B, C]}\ngroups: {G: [A, B, C]}"))
	require.NoError(t, err)
	var errs source.List
	s := NewScope(net, &errs)
	s.terms = maxTerms - 5
	s.Atom(s.Parse("X in G", source.Pos{}))
	require.NoError(t, errs.Err())
	s.Atom(s.Parse("X in G", source.Pos{}))
	require.ErrorContains(t, errs.Err(), "limit of 30 million terms")
}
