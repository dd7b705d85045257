package verify

import (
	"context"
	"errors"
)

// CheckProperty checks a property for every value of the parameters that the
// options leave free. An error means bad input. A limit, or the end of ctx,
// gives a Result with what was established by then.
func CheckProperty(ctx context.Context, model *Model, property Property, options Options) (Result, error) {
	return Result{}, errors.ErrUnsupported
}
