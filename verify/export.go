package verify

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/export"
	"github.com/symcheck/symcheck/internal/source"
)

// ExportOptions say what Model.Export writes.
type ExportOptions struct {
	// Format is "spec", "pnml" or "promela".
	Format string
	// Set fixes parameters by name. Only "spec" can leave any free.
	Set map[string]int64
	// Formulas, or names of properties, must all be expressible. If there are
	// none, the model's invariants are exported.
	Formulas []string
	// Initial is as in Options.
	Initial bool
}

// Export writes the model for another tool, with notes on what was left out.
// It refuses what the format cannot express.
func (m *Model) Export(ctx context.Context, options ExportOptions) (text []byte, notes []string, err error) {
	if err := m.guardedOnly("an export"); err != nil {
		return nil, nil, err
	}
	if m, err = m.keepingStepsOf(ctx, options.Formulas, Options{Initial: options.Initial}); err != nil {
		return nil, nil, err
	}
	request, err := m.exportRequest(options)
	if err != nil {
		return nil, nil, err
	}
	var file export.File
	switch strings.ToLower(options.Format) {
	case "spec":
		file, err = export.Spec(ctx, request)
	case "pnml":
		file, err = export.PNML(ctx, request, func() ([]int64, error) { return m.placeBounds(ctx, options.Set) })
	case "promela":
		file, err = export.Promela(request)
	default:
		err = source.Errorf(source.Pos{}, "there is no format %q", options.Format).WithFix("use spec, pnml or promela")
	}
	if m.program != nil && m.program.Overflow() != "" {
		file.Notes = append(file.Notes, m.program.Overflow()+"; if that happens the export stops, and counts it against every property")
	}
	return file.Text, file.Notes, err
}

func (m *Model) exportRequest(options ExportOptions) (export.Request, error) {
	request := export.Request{Net: m.net, Fixed: map[guardnet.ParamID]int64{}, Insist: len(options.Formulas) > 0}
	if err := m.Admits(options.Set); err != nil {
		return request, err
	}
	for id, p := range m.net.Params {
		if value, fixed := options.Set[p.Name]; fixed {
			request.Fixed[guardnet.ParamID(id)] = value
		}
	}
	properties, err := m.chosen(options.Formulas, Options{Initial: options.Initial})
	for _, p := range properties {
		exported := export.Property{Name: cmp.Or(p.Name, p.Formula.String()), Formula: p.Formula}
		if m.program != nil {
			query, err := m.program.Whole(p.Formula)
			if err != nil {
				return request, err
			}
			exported.Formula = query.Proving
		}
		if p.Fair != nil {
			exported.Fair = *p.Fair
		}
		request.Properties = append(request.Properties, exported)
	}
	return request, err
}

// chosen reads formulas or, if there are none, the model's properties.
func (m *Model) chosen(formulas []string, options Options) ([]Property, error) {
	if len(formulas) == 0 {
		return m.Properties(options)
	}
	properties := make([]Property, len(formulas))
	for i, text := range formulas {
		var err error
		if properties[i], err = m.Property(text, options); err != nil {
			return nil, err
		}
	}
	return properties, nil
}

// placeBounds returns the most tokens that each place holds at one size.
func (m *Model) placeBounds(ctx context.Context, set map[string]int64) ([]int64, error) {
	const maxStates = 2_000_000
	space, err := Explore(ctx, m, Options{Set: set, MaxStates: maxStates})
	if err != nil {
		return nil, err
	}
	if !space.Complete && ctx.Err() != nil {
		return nil, fmt.Errorf("the search for one ended: %w", ctx.Err())
	}
	if !space.Complete {
		return nil, fmt.Errorf("exploring %d states found no bound for it", space.States)
	}
	bounds := make([]int64, len(space.Bounds))
	for p, bound := range space.Bounds {
		bounds[p] = bound.Max
	}
	return bounds, nil
}
