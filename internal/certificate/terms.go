package certificate

import (
	"math/big"
	"strconv"
	"strings"
	"unicode"

	"github.com/symcheck/symcheck/guardnet"
)

// names holds the symbols for a net's names. Places start with "$", so that no
// name of a user's can be one of the solver's or the script's own.
type names struct {
	places, params []string
	// transitions hold no bars yet, since they are only ever suffixes.
	transitions []string
}

func namesOf(net *guardnet.Net) names {
	var n names
	taken := map[string]bool{}
	fresh := func(name string) string {
		name = strings.Map(func(r rune) rune {
			if r == '|' || r == '\\' || r == ' ' {
				return '_'
			}
			return r
		}, printable(name))
		for base, i := name, 2; taken[name]; i++ {
			name = base + "~" + strconv.Itoa(i)
		}
		taken[name] = true
		return name
	}
	for _, p := range net.Params {
		if len(p.Name) != 1 || p.Name[0] < 'A' || p.Name[0] > 'Z' {
			p.Name = "$" + p.Name
		}
		n.params = append(n.params, symbol(fresh(p.Name)))
	}
	for _, p := range net.Places {
		n.places = append(n.places, symbol(fresh("$"+p.Name)))
	}
	for _, t := range net.Transitions {
		n.transitions = append(n.transitions, fresh("."+t.Name))
	}
	return n
}

// step names one of the functions of a transition.
func (n names) step(function string, t int) string { return symbol(function + n.transitions[t]) }

// symbol puts bars round a name unless it is a simple symbol.
func symbol(name string) string {
	if strings.ContainsFunc(name, func(r rune) bool {
		return r > unicode.MaxASCII || !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("$._-~", r)
	}) {
		return "|" + name + "|"
	}
	return name
}

// printable keeps a user's text from ending a comment.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if !unicode.IsPrint(r) {
			return ' '
		}
		return r
	}, text)
}

func call(function string, args ...string) string {
	return "(" + function + " " + strings.Join(args, " ") + ")"
}

// join applies an associative operator, leaving out its unit. Long lists go on
// several lines.
func join(operator, unit string, args []string) string {
	var b strings.Builder
	count, column, only := 0, 0, unit
	for _, arg := range args {
		if arg == unit {
			continue
		}
		if column += len(arg) + 1; count > 0 && column > width-8 {
			b.WriteString("\n ")
			column = len(arg)
		}
		b.WriteString(" " + indented(arg))
		count, only = count+1, arg
	}
	if count <= 1 {
		return only
	}
	return "(" + operator + b.String() + ")"
}

func indented(term string) string { return strings.ReplaceAll(term, "\n", "\n  ") }

func and(args ...string) string  { return join("and", "true", args) }
func or(args ...string) string   { return join("or", "false", args) }
func plus(args ...string) string { return join("+", "0", args) }

func integer(n int64) string { return bigInteger(big.NewInt(n)) }

func bigInteger(n *big.Int) string {
	if n.Sign() < 0 {
		return "(- " + new(big.Int).Neg(n).String() + ")"
	}
	return n.String()
}

func times(coef *big.Int, term string) string {
	if coef.IsInt64() && coef.Int64() == 1 {
		return term
	}
	return call("*", bigInteger(coef), term)
}

// at spells the tokens of a place, or the true value of a variable, in s.
func (s *script) at(p guardnet.PlaceID) string { return "(at s " + s.names.places[p] + ")" }

// linear is a sum as its added terms, its subtracted terms and its constant.
type linear struct {
	added, subtracted []string
	constant          *big.Int
}

// linear rewrites a sum over the true values of variables, where the net's
// sums are over their distance from the least value.
func (s *script) linear(sum guardnet.Sum) linear {
	l := linear{constant: big.NewInt(sum.Const)}
	add := func(coef int64, term string) {
		if k := big.NewInt(coef); coef > 0 {
			l.added = append(l.added, times(k, term))
		} else {
			l.subtracted = append(l.subtracted, times(k.Neg(k), term))
		}
	}
	for _, t := range sum.Places {
		add(t.Coef, s.at(t.ID))
		l.constant.Sub(l.constant, new(big.Int).Mul(big.NewInt(t.Coef), big.NewInt(s.least(t.ID))))
	}
	for _, t := range sum.Params {
		add(t.Coef, s.names.params[t.ID])
	}
	return l
}

// least returns the least value of a variable, and 0 for any other place.
func (s *script) least(p guardnet.PlaceID) int64 {
	if d := s.net.Places[p].Domain; d != nil {
		return d.Min
	}
	return 0
}

// sum spells a sum with a number added.
func (s *script) sum(sum guardnet.Sum, extra int64) string {
	l := s.linear(sum)
	if l.constant.Add(l.constant, big.NewInt(extra)); l.constant.Sign() < 0 && l.added != nil {
		l.subtracted = append(l.subtracted, l.constant.Neg(l.constant).String())
	} else {
		l.added = append(l.added, bigInteger(l.constant))
	}
	if l.subtracted == nil {
		return plus(l.added...)
	}
	return call("-", append([]string{plus(l.added...)}, l.subtracted...)...)
}

// cond spells a condition on s.
func (s *script) cond(c guardnet.Cond) string {
	if c.Kind == guardnet.Compare {
		l := s.linear(c.Sum)
		bound := l.constant.Sub(big.NewInt(c.Bound), l.constant)
		left, right := plus(l.added...), plus(append(l.subtracted, bigInteger(bound))...)
		if c.Op == guardnet.NotEqual {
			return call("distinct", left, right)
		}
		return call(c.Op.String(), left, right)
	}
	var args []string
	for _, arg := range flattened(c) {
		args = append(args, s.cond(arg))
	}
	switch c.Kind {
	case guardnet.Not:
		return call("not", args...)
	case guardnet.Any:
		return or(args...)
	}
	return and(args...)
}

// flattened returns the operands of c, with those of the same kind spliced in.
func flattened(c guardnet.Cond) []guardnet.Cond {
	var args []guardnet.Cond
	for _, arg := range c.Args {
		if arg.Kind == c.Kind && c.Kind != guardnet.Not {
			args = append(args, flattened(arg)...)
		} else {
			args = append(args, arg)
		}
	}
	return args
}
