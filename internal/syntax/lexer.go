package syntax

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/symcheck/symcheck/internal/source"
)

// token is a name, a number, or a keyword or symbol in its usual spelling.
type token struct {
	class      tokenClass
	text       string
	value      int64
	start, end int
}

type tokenClass uint8

const (
	endToken tokenClass = iota
	nameToken
	numberToken
	symbolToken
)

// symbols pairs each spelling with the usual one, longer spellings first.
var symbols = [...][2]string{
	{"(", "("}, {")", ")"}, {"[", "["}, {"]", "]"}, {"{", "{"}, {"}", "}"}, {",", ","}, {";", ","},
	{"<=>", "<=>"}, {"<->", "<=>"}, {"==>", "=>"}, {"-->", "=>"}, {"=>", "=>"}, {"->", "=>"},
	{"<=", "<="}, {">=", ">="}, {"==", "="}, {"!=", "!="}, {"<>", "<>"}, {"=<", "<="}, {"<", "<"}, {">", ">"}, {"=", "="},
	{`/\`, "and"}, {`\/`, "or"}, {":=", ":="}, {"+=", "+="}, {"-=", "-="}, {"+", "+"}, {"-", "-"}, {"*", "*"}, {"/", "/"}, {"%", "%"}, {"..", ".."},
	{"&&", "and"}, {"&", "and"}, {"||", "or"}, {"|", "or"}, {"!", "not"},
	{"¬", "not"}, {"∧", "and"}, {"∨", "or"}, {"≤", "<="}, {"⩽", "<="}, {"≥", ">="}, {"⩾", ">="}, {"≠", "!="},
	{"⇒", "=>"}, {"⟹", "=>"}, {"→", "=>"}, {"⟶", "=>"}, {"➔", "=>"}, {"➜", "=>"}, {"↦", "=>"}, {"⇔", "<=>"}, {"↔", "<=>"},
	{"∈", "in"}, {"∉", "∉"}, {"×", "*"}, {"·", "*"}, {"≔", ":="}, {"←", ":="}, {"⊤", "true"}, {"⊥", "false"},
}

// Reserved reports whether a word is an operator or an atom of the language.
func Reserved(word string) bool {
	switch word {
	case "X", "in", "and", "or", "not", "true", "false", "deadlock", "AG", "AF", "EG", "EF", "AX", "EX":
		return true
	}
	return false
}

// IsName reports whether text can be declared and then used without quotes.
func IsName(text string) bool {
	return text != "" && wordLength(text, true) == len(text) && !Reserved(text)
}

// Quote spells a name so that it reads back whatever else is declared.
func Quote(name string) string {
	if IsName(name) && !strings.Contains(name, "-") && source.Survives(name) {
		return name
	}
	return source.Quote(name)
}

func startsWord(r rune) bool { return r == '_' || unicode.IsLetter(r) }

func continuesWord(r rune) bool { return startsWord(r) || unicode.IsNumber(r) || unicode.IsMark(r) }

// wordLength measures the word that text starts with. A dot, and a hyphen if
// allowed, is part of it only between two of its characters.
func wordLength(text string, hyphens bool) int {
	if r, _ := utf8.DecodeRuneInString(text); !startsWord(r) {
		return 0
	}
	return tailLength(text, hyphens)
}

func tailLength(text string, hyphens bool) int {
	for i, r := range text {
		if r == '.' || r == '-' && hyphens {
			r, _ = utf8.DecodeRuneInString(text[i+1:])
		}
		if !continuesWord(r) {
			return i
		}
	}
	return len(text)
}

func (in *Input) known(name string) bool { return in.Known != nil && in.Known(name) }

// scan returns the first token at or after offset.
func (in *Input) scan(offset int) (token, *source.Error) {
	rest := strings.TrimLeftFunc(in.Text[offset:], unicode.IsSpace)
	start := len(in.Text) - len(rest)
	r, _ := utf8.DecodeRuneInString(rest)
	switch {
	case rest == "":
		return token{start: start, end: start}, nil
	case startsWord(r):
		return in.scanWord(start), nil
	case r >= '0' && r <= '9':
		return in.scanNumber(start)
	case r == '"' || r == '\'' || r == '`':
		return in.scanQuoted(start)
	}
	for _, symbol := range symbols {
		if strings.HasPrefix(rest, symbol[0]) {
			return token{class: symbolToken, text: symbol[1], start: start, end: start + len(symbol[0])}, nil
		}
	}
	err := in.errorf(start, "unexpected character %q", r).WithFix("if it is part of a name, put the name in double quotes")
	switch r {
	case '#':
		err.WithFix("leave it out: a name alone counts the processes in a state")
	case '~':
		err.WithFix(`write "not" or "!="`)
	case '□', '◇', '◊':
		err.WithFix(pathOperatorFix)
	}
	return token{}, err
}

const pathOperatorFix = `formulas are CTL: write AG for "always" and AF for "eventually"`

func (in *Input) scanWord(start int) token {
	const mostHyphens = 16 // keeps a-a-a-… from costing its square
	rest := in.Text[start:]
	end := wordLength(rest, false)
	word := rest[:end]
	for range mostHyphens {
		part, found := strings.CutPrefix(rest[end:], "-")
		if !found || tailLength(part, false) == 0 {
			break
		}
		if end += 1 + tailLength(part, false); in.known(rest[:end]) {
			word = rest[:end]
		}
	}
	t := token{class: nameToken, text: word, start: start, end: start + len(word)}
	if Reserved(word) {
		t.class = symbolToken
	} else if lower := strings.ToLower(word); Reserved(lower) && !in.known(word) {
		t.class, t.text = symbolToken, lower
	}
	return t
}

func (in *Input) scanNumber(start int) (token, *source.Error) {
	rest := strings.TrimLeft(in.Text[start:], "0123456789")
	end := len(in.Text) - len(rest)
	digits := in.Text[start:end]
	value, err := strconv.ParseInt(digits, 10, 64)
	if err != nil || value > source.MaxNumber {
		return token{}, source.NumberTooLarge(in.Pos.Within(in.Text, start))
	}
	if word := rest[:wordLength(rest, false)]; word != "" {
		fix := "write a number in decimal digits, and a name that starts with a digit in double quotes"
		if in.known(word) {
			fix = "write " + digits + "*" + word
		}
		return token{}, in.errorf(start, "%q is neither a number nor a name", digits+word).WithFix("%s", fix)
	}
	if strings.HasPrefix(rest, ".") && !strings.HasPrefix(rest, "..") {
		return token{}, in.errorf(start, "numbers must be whole").WithFix("drop the decimal point, or multiply both sides")
	}
	return token{class: numberToken, text: digits, value: value, start: start, end: end}, nil
}

// scanQuoted reads a name in quotes. Only double quotes have escapes.
func (in *Input) scanQuoted(start int) (token, *source.Error) {
	rest := in.Text[start:]
	t := token{class: nameToken, start: start}
	if rest[0] == '"' {
		if quoted, err := strconv.QuotedPrefix(rest); err == nil {
			t.text, _ = strconv.Unquote(quoted) // QuotedPrefix has checked it
			t.end = start + len(quoted)
			if !utf8.ValidString(t.text) {
				return t, in.errorf(start, "an escape in this name is not a character").WithFix(`write the character itself, or \\ for a backslash`)
			}
			return t, nil
		}
	} else if name, _, closed := strings.Cut(rest[1:], rest[:1]); closed {
		t.text, t.end = name, start+len(name)+2
		return t, nil
	}
	return t, in.errorf(start, "this quote is never closed").WithFix(`end the name with %s, and write \\ for a backslash`, rest[:1])
}
