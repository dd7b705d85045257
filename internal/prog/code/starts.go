package code

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/internal/prog/ast"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/internal/syntax"
)

// totalName names the number of processes where that is fixed.
const totalName = "N"

// declareCounts declares the parameters, with those that count processes.
func (c *compiler) declareCounts() {
	if len(c.program.Starts) == 0 {
		c.noStart()
		return
	}
	for _, name := range c.program.Params {
		c.declareParameter(name)
	}
	var total guardnet.Sum
	for _, start := range c.program.Starts {
		total, _ = total.Add(1, c.count(start))
	}
	var terms []string
	for _, t := range total.Places {
		terms = append(terms, strings.TrimPrefix(fmt.Sprintf("%d*%s", t.Coef, syntax.Quote(c.Vars[t.ID].Name)), "1*"))
	}
	if total.Const > 0 {
		terms = append(terms, strconv.FormatInt(total.Const, 10))
	}
	c.Total = strings.Join(terms, " + ")
	if len(total.Places) == 0 {
		c.declareFixedTotal(total.Const)
	}
}

func (c *compiler) declareParameter(name ast.Name) {
	c.claim(name)
	c.checkLimit(name.Pos, len(c.Vars)+1, MaxParameters, "parameters") // they are declared first
	c.globals[name.Text] = c.newVar(Var{Name: name.Text, Kind: Parameter, Type: ast.Int, Initial: 1, Range: AtLeast(1)})
}

func (c *compiler) noStart() {
	name := "worker"
	if len(c.program.Procs) > 0 {
		name = c.program.Procs[len(c.program.Procs)-1].Text
	}
	c.errorf(c.file.At(len(strings.TrimRight(c.file.Text, " \t\n"))), "the program starts no process").
		WithFix("write a proc and start it with the line: N of %s()", name)
}

// declareFixedTotal lets N name the number of processes, unless the program
// gives that name to something else.
func (c *compiler) declareFixedTotal(total int64) {
	if slices.ContainsFunc(c.program.Shared, func(d *ast.Decl) bool { return d.Text == totalName }) {
		return
	}
	if name, taken := c.declared[totalName]; !taken {
		c.declared[totalName] = ast.Name{}
	} else if value, ok := c.constantInt(&ast.Expr{Kind: ast.Var, Name: name}); !ok || value != total {
		return
	}
	c.globals[totalName] = c.newVar(Var{Name: totalName, Kind: Parameter, Type: ast.Int, Initial: total})
	c.Total = totalName
}

func (c *compiler) count(start *ast.Start) guardnet.Sum {
	e := start.Count
	if e == nil {
		return guardnet.Number(1)
	}
	if e.Kind == ast.Var && c.defines[e.Text] == nil {
		if _, known := c.globals[e.Text]; !known {
			c.declareParameter(e.Name)
		}
		return guardnet.Count(c.globals[e.Text])
	}
	value, ok := c.constantInt(e)
	if !ok || value < 1 {
		c.errorf(e.Pos, "the number of processes must be a name, or a constant from 1 up").WithFix("write N of %s()", start.Call.Text)
	}
	return guardnet.Number(value)
}

// startClasses makes one class of the fixed processes that make the same call.
func (c *compiler) startClasses() {
	fixed := map[string]int{}
	for _, start := range c.program.Starts {
		call, count := start.Call, c.count(start)
		proc := c.procs[call.Text]
		if proc == nil {
			c.errorf(call.Pos, "there is no procedure %q to start", call.Text).
				WithFix("write proc %s() is … endproc", call.Text).Suggest(call.Text, slices.Sorted(maps.Keys(c.procs)))
			continue
		}
		args, key := c.startArguments(proc, call)
		if i, again := fixed[key]; again && len(count.Places) == 0 {
			c.Classes[i].Count.Const += count.Const
			continue
		}
		if len(count.Places) == 0 {
			fixed[key] = len(c.Classes)
		}
		if c.checkArity(call, len(proc.Params)) {
			c.Classes = append(c.Classes, Class{Name: proc.Text, Count: count, Routine: c.process(proc, call.Pos, args)})
		}
	}
}

// startArguments also returns a key that is equal for equal calls.
func (c *compiler) startArguments(proc *ast.Proc, call *ast.Expr) (args []*Expr, key string) {
	args, key = c.arguments(proc, call, &scope{pure: true}), call.Text
	for i, e := range args {
		var reads []VarID
		e.Reads(func(v VarID) { reads = append(reads, v) })
		value, constant := e.constant()
		alias := i < len(proc.Params) && proc.Params[i].Alias
		chosen := e.Kind == ast.Choice || len(reads) > 0 && !slices.ContainsFunc(reads, func(v VarID) bool { return c.throws[v] == nil })
		if !constant && !chosen && !alias {
			c.errorf(call.Args[i].Pos, "a process can only be started with constants or *").
				WithFix("read the value inside %s, or write var before the parameter", call.Text)
		}
		key = fmt.Sprintln(key, e.Type, constant, value, reads, e.lock)
	}
	return args, key
}

// process compiles the routine of a process. Its first step enters proc.
func (c *compiler) process(proc *ast.Proc, at source.Pos, args []*Expr) *Routine {
	c.emitter = emitter{routine: &Routine{}, frame: &frame{proc: proc}}
	c.begin(Site{Line: ast.Line{Pos: proc.Pos, Text: "proc " + proc.Text}})
	c.inline(proc, at, args, false)
	c.emit(Instr{Op: End, Begins: true, Labels: []string{EndName}})
	return c.routine
}
