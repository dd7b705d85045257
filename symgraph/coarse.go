package symgraph

import (
	"context"
	"errors"

	"github.com/symcheck/symcheck/guardnet"
)

// BuildCoarse returns the coarse graph.
func BuildCoarse(ctx context.Context, net *guardnet.Net, options Options) (*Graph, error) {
	return nil, errors.ErrUnsupported
}
