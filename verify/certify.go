package verify

import (
	"context"
	"errors"
	"slices"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/budget"
	"github.com/symcheck/symcheck/internal/certificate"
	"github.com/symcheck/symcheck/internal/engine"
	"github.com/symcheck/symcheck/internal/label"
)

// certifyEffort bounds the search for a proof that a certificate can state,
// in units of package work. It is some tens of seconds.
const certifyEffort = 1 << 33

// certify gives a property that holds its certificate, or the reason for none.
func (c check) certify(ctx context.Context, answer engine.Answer, result *Result) {
	if !c.options.Certify {
		return
	}
	evidence, err := c.evidence(ctx, answer)
	if err == nil {
		result.Certificate, err = certificate.Write(ctx, c.net, c.property.Formula, evidence)
	}
	switch {
	case err != nil && ctx.Err() != nil:
		result.NoCertificate = budget.Reason(ctx) + " before it was ready"
	case err != nil:
		result.NoCertificate = err.Error()
	}
}

// evidence proves the property once more if the answer rests on what no
// certificate states: fairness, or a search through the states of some size.
func (c check) evidence(ctx context.Context, answer engine.Answer) (certificate.Evidence, error) {
	if c.model.threads != nil {
		return certificate.Evidence{}, errors.New("only guarded nets have one, and this is a t-net")
	}
	supported, live := certificate.Supports(c.property.Formula)
	if !supported {
		return certificate.Evidence{}, certificate.ErrFormula
	}
	fair := live && c.options.Fair != guardnet.Unfair
	whole := slices.ContainsFunc(answer.Proofs, func(p engine.Proof) bool { return p.Whole })
	if !fair && (whole || answer.Proofs != nil && answer.Method == "" && len(answer.Explored.Sizes) == 0) {
		return certificate.Evidence{Proofs: answer.Proofs}, nil
	}
	q := c.query()
	q.Fair, q.GraphsOnly, q.VerdictOnly, q.Effort = guardnet.Unfair, true, true, certifyEffort
	answer, err := c.decide(ctx, q)
	switch {
	case err != nil:
		return certificate.Evidence{}, err
	case answer.Truth == label.True && (answer.Method == "" || answer.Invariant != nil):
		return certificate.Evidence{Proofs: answer.Proofs, Invariant: answer.Invariant}, nil
	case fair:
		return certificate.Evidence{}, errors.New("the proof assumes fairness, which a certificate cannot state")
	case answer.Truth == label.True:
		return certificate.Evidence{}, errors.New("the proof, by " + answer.Method + ", gives no invariant that a certificate can state")
	}
	return certificate.Evidence{}, errors.New("the proof rests on a search through the states, and no invariant was found to stand for it")
}
