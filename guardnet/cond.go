package guardnet

import "math/big"

// Op is a comparison.
type Op uint8

// The comparisons.
const (
	Less Op = iota
	LessEqual
	Equal
	NotEqual
	GreaterEqual
	Greater
)

// String returns the comparison as formulas spell it.
func (o Op) String() string { return [...]string{"<", "<=", "=", "!=", ">=", ">"}[o] }

// Mirrored returns the comparison with its sides swapped.
func (o Op) Mirrored() Op {
	return [...]Op{Greater, GreaterEqual, Equal, NotEqual, LessEqual, Less}[o]
}

// Holds reports whether "a o b" is true.
func (o Op) Holds(a, b int64) bool {
	switch o {
	case Less:
		return a < b
	case LessEqual:
		return a <= b
	case Equal:
		return a == b
	case NotEqual:
		return a != b
	case GreaterEqual:
		return a >= b
	}
	return a > b
}

// CondKind says what a Cond is made of.
type CondKind uint8

const (
	// All is the conjunction of Args, true if there are none.
	All CondKind = iota
	// Any is the disjunction of Args, false if there are none.
	Any
	// Not negates Args[0].
	Not
	// Compare is "Sum Op Bound".
	Compare
)

// Cond is a condition on a marking and the parameters. The zero Cond is true.
type Cond struct {
	Kind  CondKind
	Op    Op
	Sum   Sum
	Bound int64
	Args  []Cond
}

// Comparison returns the condition "s op bound".
func Comparison(s Sum, op Op, bound int64) Cond {
	return Cond{Kind: Compare, Sum: s, Op: op, Bound: bound}
}

// AllOf returns the conjunction of conds.
func AllOf(conds ...Cond) Cond { return Cond{Kind: All, Args: conds} }

// AnyOf returns the disjunction of conds.
func AnyOf(conds ...Cond) Cond { return Cond{Kind: Any, Args: conds} }

// Negation returns the opposite of c.
func Negation(c Cond) Cond { return Cond{Kind: Not, Args: []Cond{c}} }

// Holds evaluates c exactly, however large the numbers.
func (c *Cond) Holds(m Marking, v Values) bool {
	switch c.Kind {
	case Compare:
		if value, ok := c.Sum.Eval(m, v); ok {
			return c.Op.Holds(value, c.Bound)
		}
		return c.Op.Holds(int64(c.Sum.evalBig(m, v).Cmp(big.NewInt(c.Bound))), 0)
	case Not:
		return !c.Args[0].Holds(m, v)
	}
	decisive := c.Kind == Any
	for i := range c.Args {
		if c.Args[i].Holds(m, v) == decisive {
			return decisive
		}
	}
	return !decisive
}

func (s Sum) evalBig(m Marking, v Values) *big.Int {
	total := big.NewInt(s.Const)
	add := func(coef, value int64) {
		total.Add(total, new(big.Int).Mul(big.NewInt(coef), big.NewInt(value)))
	}
	for _, t := range s.Places {
		add(t.Coef, m[t.ID])
	}
	for _, t := range s.Params {
		add(t.Coef, v[t.ID])
	}
	return total
}
