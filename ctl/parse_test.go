package ctl_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/models"
)

func TestMorrisPropertiesAsRead(t *testing.T) {
	file, data, _ := models.Read("morris")
	net, err := guardnet.Read(file, data)
	require.NoError(t, err)
	var read []string
	for _, p := range net.Properties {
		f, err := ctl.ParseAt(net, p.Formula, p.Pos)
		require.NoError(t, err)
		read = append(read, f.AsRead().String())
	}
	require.Equal(t, []string{"AG CS <= 1", "AG not deadlock", "AG (X in Ask => AF X in CS)"}, read)
}
