package prog_test

import (
	"context"
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/symcheck/symcheck/ctl"
	"github.com/symcheck/symcheck/guardnet"
	"github.com/symcheck/symcheck/guardnet/yaml"
	"github.com/symcheck/symcheck/internal/prog"
	"github.com/symcheck/symcheck/internal/source"
	"github.com/symcheck/symcheck/models"
)

func read(text string) (*prog.Program, error) {
	file, err := source.Decode("p.prog", []byte(text))
	if err != nil {
		return nil, err
	}
	return prog.Read(file)
}

// inProc makes a program of declarations on line 1 and a body from line 3.
func inProc(declarations, body string) string {
	return declarations + "\nproc f() is\n" + body + "\nendproc\nN of f()\n"
}

func TestMistakesAreReportedWithPlaceAndFix(t *testing.T) {
	for _, c := range []struct{ text, message, fix string }{
		{"", "1:1: the program starts no process", "N of worker()"},
		{"proc f() is\nskip\nendproc\n", "3:8: the program starts no process", "N of f()"},
		{"proc work() is skip endproc\nN of wrok()", `2:6: there is no procedure "wrok"`, `did you mean "work"`},
		{"proc f() is skip endproc\nN of f", `2:7: expected "("`, "write f()"},
		{"proc f() is skip endproc\n0 of f()", "2:1: the number of processes", "N of f()"},
		{"proc f() is skip endproc\nN of f()\nM of f()", "3:6: processes are started in two places", "||"},
		{"int x\nproc f(a) is skip endproc\nN of f(x)", "3:8: a process can only be started with constants", "inside f"},
		{"proc f() is\n  while true do\n    skip\n", `2:3: this "while" is never closed`, "endwhile"},
		{inProc("", "if * then\nskip"), `5:1: found "endproc", but the "if" of line 3`, "endif"},
		{inProc("", "if * \nskip\nendif"), `3:5: expected "then"`, ""},
		{inProc("", "while (x) {"), `3:11: expected "do"`, "endwhile"},
		{inProc("", "whlie x do\nendwhile"), `3:1: "whlie" does not start`, `did you mean "while"`},
		{inProc("", "If (x) then skip endif"), `3:1: "If" does not start`, `did you mean "if"`},
		{inProc("int x", "x = 1"), `3:1: "x" does not start`, "x := "},
		{inProc("int x", "x++"), `3:1: "x" does not start`, "x := x + 1"},
		{inProc("int x", "x :=\nx := 1"), "3:5: expected an expression", ""},
		{inProc("int x", "x[1] := 2"), "3:1:", "no arrays"},
		{inProc("", "done:"), "3:1: a label needs a statement", "done: skip"},
		{inProc("", "for all i in 1..3 do skip endfor"), "3:15: for all runs over an abstract collection", "while"},
		{inProc("1: bool x", ""), "1:1: expected a statement", "line numbers"},
		{inProc("...", ""), "1:1: expected a statement", "left out"},
		{inProc("# note", ""), "1:1: expected a statement", "//"},
		{inProc("bool lock", ""), "1:6: expected a variable's name", "another name"},
		{inProc("queue q", ""), `1:1: "queue" does not start`, "bool and int"},
		{inProc("int x := 9999999999", ""), "1:10: a number can be at most", ""},
		{inProc("bool x\nint x", ""), `2:5: "x" is already declared on line 1`, "rename"},
		{inProc("int End", ""), `1:5: "End" has a meaning`, "another name"},
		{inProc("bool cs", "cs: skip"), `3:1: "cs" is already declared`, "rename"},
		{inProc("int x in 3..1", ""), "1:10: the range of \"x\" is empty", "lower end"},
		{inProc("int x in 0..N", ""), "1:13: the ends of a range must be constants", "leave the range out"},
		{inProc("bool x", "x := 1"), "3:1: x must be a bool", "true or false"},
		{inProc("int x", "while x do skip endwhile"), "3:7: a condition must be a bool", "x != 0"},
		{inProc("int x", "x := notFound"), "3:1: x must be an int", "const notFound"},
		{inProc("int x", "x := x mod 0"), "3:8: the divisor is 0", "positive"},
		{inProc("", "N := 1"), `3:1: "N" is a constant`, "variable"},
		{inProc("", "atomic\nin: skip\nendatomic"), `4:1: no process rests at "in"`, "step of its own"},
		{inProc("", "atomic\nwhile * do skip endwhile\nendatomic"), "4:1: a loop cannot run inside atomic", "await"},
		{inProc("", "f()"), "3:1: recursion is not supported: f calls f", "loop"},
		{inProc("proc g() is h() endproc proc h() is g() endproc", ""), "recursion is not supported: g calls h, which calls g", "loop"},
		{inProc("define a(x) := a(x)", ""), "recursion is not supported: a calls a", "loop"},
		{inProc("proc g(a) is skip endproc", "g()"), `3:1: "g" has 1 in its list of parameters, but is given 0`, "one argument for each"},
		{inProc("proc g() is if * then return 1 endif endproc", "x := g()"), `3:6: "g" can end without returning`, "return"},
		{inProc("bool q define add(q, x) := true", "q.add(1)"), `3:3: "add" only computes a value`, "x := x.add"},
		{inProc("proc unused() is bool b b := 2 endproc", ""), "1:25: b must be a bool", "true or false"},
		{inProc("", "lock a lock b\nunlock a\nunlock b"), `4:8: this unlock closes the lock "b" of line 3, not "a"`, "reverse order"},
		{inProc("int m proc P(s) is atomic s := s - 1 endatomic endproc", "P(m)"), "1:27: s is a copy of m", "proc P(var s)"},
		{inProc("proc P(var s) is skip endproc", "P(1)"), "3:1: the argument for var s must be a variable", "leave out"},
		{inProc("bool b proc P(var int s) is skip endproc", "P(b)"), "3:1: s must be an int", "number"},
		{inProc("proc g(m) is lock m unlock endproc", "g(1)"), "3:3: the parameter m is locked on", "name the lock"},
		{inProc("", "int i\nlock i unlock"), `4:6: "i" is a local`, "with if"},
		{inProc("", "await End = N"), `3:7: only a formula can name "End"`, "shared int"},
		{inProc("", "cs: assert cs <= 1"), `3:12: only a formula can name "cs"`, "property"},
		{inProc("proc g() is return true endproc", "await g"), `3:7: "g" is a procedure`, "g(…)"},
		{inProc("return", ""), "1:1: return is outside", "remove"},
		{inProc("await false", ""), "1:1: the statements before the start never finish", "await"},
		{inProc("property a (fair often): true", ""), "1:18: expected none or weak or strong", ""},
		{inProc("property a: true\nproperty a: true", ""), `2:10: the property "a" is already on line 1`, "rename"},
	} {
		_, err := read(c.text)
		var mistake *source.Error
		if assert.ErrorAs(t, err, &mistake, c.text) {
			assert.Contains(t, mistake.Error(), c.message, c.text)
			assert.Contains(t, mistake.Fix, c.fix, c.text)
			assert.Equal(t, 1, strings.Count(err.Error(), "p.prog:"), "%s\n%v", c.text, err)
		}
	}
}

func TestSeveralMistakesAreReportedAtOnce(t *testing.T) {
	for _, body := range []string{"x = 1\nif x > then\nx++\nendif", "x := true\nawait x\nx := x and b"} {
		_, err := read(inProc("int x", body))
		require.Error(t, err)
		for _, line := range []string{"p.prog:3:", "p.prog:4:", "p.prog:5:"} {
			assert.Contains(t, err.Error(), line)
		}
	}
}

func TestLimitsGiveARefusal(t *testing.T) {
	// numbered repeats a line, with # counting from 0 and @ from 1.
	numbered := func(line string) (text string) {
		for i := range 60 {
			text += strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i+1)).Replace(line)
		}
		return text
	}
	for message, text := range map[string]string{
		"larger than":           strings.Repeat("// a comment\n", 100_000),
		"nested more than 200":  inProc("", strings.Repeat("if * then ", 5000)),
		"than 200 deep":         inProc("", "x := "+strings.Repeat("(not -", 50_000)),
		"more than 200 deep":    inProc("int x", "x := 1"+strings.Repeat(" + 1", 50_000)),
		"50000 instructions":    inProc("proc p0() is skip endproc\n"+numbered("proc p@() is p#() p#() endproc\n"), "p60()"),
		"200000 operators":      inProc("int x\ndefine d0(a) := a\n"+numbered("define d@(a) := d#(a + a)\n"), "x := d60(x)"),
		"operators":             inProc("int x\nconst c0 := 1\n"+numbered("const c@ := c# + c#\n"), "x := c60"),
		"5000 variables":        inProc("proc p0() is bool a, b, c, d, e endproc\n"+numbered("proc p@() is p#() p#() endproc\n"), "p60()"),
		"100000 states":         inProc("int x", "int a in 0..999, b in 0..999\na := *\nb := *\nx := a + b"),
		"signs of its counters": inProc(numbered("int c# := 1\n"), "atomic\n"+numbered("c# := c# - 1\n")+"endatomic"),
		"100 parameters":        inProc(numbered("param a#, b#\n"), ""),
		"in one step":           inProc("int x\nwhile x < 100000000 do x := x + 1 endwhile", ""),
	} {
		_, err := read(text)
		assert.ErrorContains(t, err, message, message)
	}
}

func TestAProgramReadsAlikeHoweverItIsSaved(t *testing.T) {
	clean := "// Zähler\nint größe\nproc f() is\n  if größe <= 2 and größe != 1 then\n    größe := größe - 1\n  endif\nendproc\nf() || f()\n"
	var utf16, latin1 []byte
	for _, r := range "\ufeff" + clean {
		utf16 = append(utf16, byte(r), byte(r>>8))
		latin1 = append(latin1, byte(r))
	}
	yaml := func(text string) string {
		p, err := read(text)
		require.NoError(t, err, text)
		out, _, err := p.YAML(t.Context())
		require.NoError(t, err)
		return string(out)
	}
	for _, saved := range []string{
		"\ufeff" + clean, string(utf16), string(latin1[1:]), strings.TrimSpace(clean),
		strings.ReplaceAll(clean, "\n", "\r\n"), strings.ReplaceAll(clean, "  ", "\t"), strings.ReplaceAll(clean, " ", "\u00a0"),
		strings.ReplaceAll(clean, "ö", "o\u0308"),
		strings.NewReplacer("<=", "≤", "!=", "≠", ":=", "←", "||", "∥", "-", "–").Replace(clean),
	} {
		assert.Equal(t, yaml(clean), yaml(saved), saved)
	}
}

func TestNotesListWhatIsAbstract(t *testing.T) {
	p, err := read(inProc("bool busy\nproc spare() is skip endproc", "for all job in queue.items() do\nawait not bussy\nbusy.set()\nendfor"))
	require.NoError(t, err)
	for _, part := range []string{
		"bussy (line 5), job (line 4), queue (line 4)", "items (line 4)", "for all loop", "deadlock or termination",
		"bussy (line 5) is not declared; did you mean busy?", "spare (line 2) is never called", "that it is given: set (line 6)",
	} {
		assert.Contains(t, strings.Join(p.Notes, "\n"), part)
	}
	p, err = read(inProc("bool busy", "busy := *"))
	require.NoError(t, err)
	assert.Empty(t, p.Notes)
}

func TestReductionsLeaveFewStates(t *testing.T) {
	p, err := read(inProc("int c, log", `bool p, q
		p := *  q := not p  log := log + 1
		lock outer lock inner
			if q then c := c + 1 else c := c + 1 endif
		unlock unlock
		here: skip
		there: await c > 0`))
	require.NoError(t, err)
	states := func(formula string, fair guardnet.Fairness) int {
		f, err := ctl.Parse(p.Net, formula)
		require.NoError(t, err)
		q, err := p.Query(t.Context(), f, fair, prog.Precision{Window: 1})
		require.NoError(t, err)
		return len(q.Net.Classes[0].States)
	}
	assert.Equal(t, 5, states("AG c <= N", guardnet.Unfair), "the choice, the outer lock, the increment, the await, End")
	assert.Equal(t, 6, states("AG c <= N", guardnet.WeaklyFair), "and the unlock")
	assert.Equal(t, 7, states("AG (here <= c)", guardnet.Unfair), "and the label, with the step into it")
	assert.Equal(t, 12, states("AG EX c <= N", guardnet.Unfair), "a state for each line, the two branches merged")
}

func TestExtractionStopsWithItsContext(t *testing.T) {
	p, err := read(inProc("int c", "int t\nt := c\nc := t + 1"))
	require.NoError(t, err)
	f, err := ctl.Parse(p.Net, "AG c <= N")
	require.NoError(t, err)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err = p.Query(ctx, f, guardnet.Unfair, prog.Precision{Window: 10_000})
	assert.ErrorIs(t, err, context.Canceled)
}

func FuzzRead(f *testing.F) {
	for _, name := range models.Names() {
		if strings.HasSuffix(name, ".prog") {
			_, data, _ := models.Read(name)
			f.Add(string(data))
		}
	}
	for seed := range uint64(20) {
		_, text := generate(seed)
		f.Add(text)
	}
	f.Add("param K\nconst M := 2\nint x in -1..M := *\nproc g(int a) is return a / 2 endproc\n" +
		"proc f(b) is await b or g(K) = x endproc\nM of f(*) || f(true)\nproperty p (fair weak): AF End = 3")
	f.Add("int s\nproc g(var v, m) is int i lock(m) while i < N / 2 do i := i + 1; v := v + * mod 2 endwhile unlock(m) endproc\ng(s, a) || N of g(s, b)")
	f.Fuzz(func(t *testing.T, text string) {
		p, err := read(text)
		var mistake *source.Error
		if err != nil {
			require.ErrorAs(t, err, &mistake)
			return
		}
		require.NoError(t, p.Net.Validate())
		written, _, err := p.YAML(t.Context())
		if err != nil { // a property's formula is wrong
			require.ErrorAs(t, err, &mistake)
			require.Contains(t, text, "property", err)
			return
		}
		net, err := yaml.Read("p.yaml", written)
		require.NoError(t, err, string(written))
		for _, property := range net.Properties {
			_, err := ctl.Parse(net, property.Formula)
			require.NoError(t, err, string(written))
		}
	})
}
