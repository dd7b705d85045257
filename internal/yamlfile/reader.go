package yamlfile

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/symcheck/symcheck/internal/source"
)

// Reader takes values out of a tree and collects the mistakes that it meets.
// Its methods accept a nil Node, which is a key that was left out and no
// mistake. Their argument "what" names the value in messages.
type Reader struct{ source.List }

// Describe names the kind of n in a message.
func (n *Node) Describe() string {
	switch {
	case n.Kind == List:
		return "a list"
	case n.Kind == Map:
		return "a mapping"
	case n.Text == "":
		return "nothing"
	}
	return strconv.Quote(n.Text)
}

// Empty reports that no value at all was written.
func (n *Node) Empty() bool { return n.Kind == Null && n.Text == "" }

// Entries returns the entries of a mapping, and none for a Null. A list of
// mappings with one key each is read as a mapping too.
func (r *Reader) Entries(n *Node, what string) []Entry {
	if n == nil || n.Kind == Null || r.Full() {
		return nil
	}
	if n.Kind == Map {
		return n.Entries
	}
	if n.Kind == Scalar || slices.ContainsFunc(n.Items, func(item *Node) bool { return len(item.Entries) != 1 }) {
		e := r.Errorf(n.Pos, "%s must be a mapping, not %s", what, n.Describe()).WithFix("write name: value for each entry")
		if strings.Contains(n.Text, ":") {
			e.WithFix("put a space after the colon")
		}
		return nil
	}
	var entries []Entry
	seen := map[string]bool{}
	for _, item := range n.Items {
		if key := item.Entries[0].Key; seen[key.Text] {
			r.Errorf(key.Pos, "duplicate key %q", key.Text).WithFix("rename one of the two, or join them into one")
		} else {
			seen[key.Text] = true
			entries = append(entries, item.Entries[0])
		}
	}
	return entries
}

// Fields returns the values of a mapping by key, and reports any key that is
// not listed. Every mapping may also have a "description", and keys that start
// with "x-", where anchors can be kept; these are skipped.
func (r *Reader) Fields(n *Node, what string, keys ...string) map[string]*Node {
	fields := map[string]*Node{}
	previous := ""
	for _, e := range r.Entries(n, what) {
		switch key := e.Key.Text; {
		case slices.Contains(keys, key):
			fields[key], previous = e.Value, key
		case key == "description" || strings.HasPrefix(key, "x-"):
		case r.Stray(n, e, previous):
		default:
			err := r.Errorf(e.Key.Pos, "unknown key %q in %s", key, what).WithFix("the keys are %s", source.Choices(keys))
			if meant, ok := intended(key, keys); ok {
				err.WithFix("did you mean %q?", meant)
				// Reading on as if it were spelt right spares a flood of errors.
				if n.Get(meant) == nil {
					fields[meant] = e.Value
				}
			}
		}
	}
	return fields
}

// intended returns the key that an unknown one is a synonym or a misspelling of.
func intended(key string, keys []string) (string, bool) {
	for _, synonyms := range [...]string{
		"when guard guards if condition", "take consume acquire input inputs", "give produce release output outputs",
		"set assign update do", "variables vars", "parameters params constants", "assume assumption assumptions",
		"initial init default", "fair fairness", "expect expected verdict", "formula ctl check", "transitions rules actions",
		"processes classes", "properties formulas specs invariants", "places semaphores counters shared", "min minimum", "max maximum",
	} {
		if words := strings.Fields(synonyms); slices.Contains(words, key) && slices.Contains(keys, words[0]) {
			return words[0], true
		}
	}
	return source.Nearest(key, keys)
}

// Stray reports a mistake, and true, if an entry of the mapping n is only a
// scrap: what a comma cut off the value of the previous key, or "key:value".
func (r *Reader) Stray(n *Node, e Entry, previous string) bool {
	if !n.Flow || !e.Value.Empty() || r.Full() {
		return false
	}
	if key, value, found := strings.Cut(e.Key.Text, ":"); found && !strings.HasPrefix(value, "=") {
		r.Errorf(e.Key.Pos, "%q is read as one word", e.Key.Text).WithFix("put a space after the colon: %s: %s", key, value)
		return true
	}
	if previous == "" || strings.HasPrefix(e.Key.Pos.Rest(), e.Key.Text+":") {
		return false
	}
	r.Errorf(e.Key.Pos, "inside {…} a comma ends the value of %q, so %q is left over", previous, e.Key.Text).
		WithFix("write several values as a list, %s: […, …], and join conditions with \"and\"", previous)
	return true
}

// Text returns a single value that is not empty.
func (r *Reader) Text(n *Node, what string) (string, bool) {
	switch {
	case n == nil || r.Full():
	case n.Kind == List || n.Kind == Map:
		e := r.Errorf(n.Pos, "%s must be a single value, not %s", what, n.Describe())
		if n.Flow {
			e.WithFix("put the whole value in quotes")
		}
	case strings.TrimSpace(n.Text) == "":
		e := r.Errorf(n.Pos, "%s is empty", what).WithFix("give it a value, or delete the key")
		if rest := strings.TrimLeft(n.Pos.Rest(), " \t"); strings.HasPrefix(rest, "#") {
			e.WithFix("# starts a comment; a name alone counts the processes in a state")
		}
	default:
		return n.Text, true
	}
	return "", false
}

// Int returns a whole number, written in decimal.
func (r *Reader) Int(n *Node, what string) (int64, bool) {
	text, ok := r.Text(n, what)
	if !ok {
		return 0, false
	}
	value, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	switch {
	case errors.Is(err, strconv.ErrRange) || value > source.MaxNumber || value < -source.MaxNumber:
		r.Add(source.NumberTooLarge(n.Pos))
	case err != nil:
		r.Errorf(n.Pos, "%s must be a whole number, not %q", what, text).WithFix("write digits alone, such as 2 or 1000")
	default:
		return value, true
	}
	return 0, false
}

// Choice returns a value that must be one of the given words.
func (r *Reader) Choice(n *Node, what string, words ...string) (string, bool) {
	text, ok := r.Text(n, what)
	if ok && !slices.Contains(words, text) {
		r.Errorf(n.Pos, "%s cannot be %q", what, text).WithFix("write one of %s", source.Choices(words)).Suggest(text, words)
		return "", false
	}
	return text, ok
}

// Property is an entry of the "properties" mapping, which all formats share.
type Property struct {
	Name string
	// Formula is the text at Pos.
	Formula string
	Pos     source.Pos
	// Never reports that Formula was given as "never": a condition on states.
	Never bool
	// Fair is "none", "weak", "strong" or, if left out, "".
	Fair string
	// Expect is "holds", "fails" or, if left out, "".
	Expect string
}

// Properties reads the "properties" mapping. Each value is a formula, or a
// mapping with the keys formula, fair and expect, and with never if allowed.
func (r *Reader) Properties(n *Node, allowNever bool) []Property {
	keys := []string{"formula", "fair", "expect"}
	if allowNever {
		keys = append(keys, "never")
	}
	var properties []Property
	previous := ""
	for _, e := range r.Entries(n, "properties") {
		if r.Stray(n, e, previous) {
			continue
		}
		previous = e.Key.Text
		p, formula, what := Property{Name: e.Key.Text}, e.Value, fmt.Sprintf("property %q", e.Key.Text)
		if p.Name == "" {
			r.Errorf(e.Key.Pos, "a property needs a name")
		}
		if e.Value.Kind == Map {
			mistakes := r.Len()
			fields := r.Fields(e.Value, what, keys...)
			p.Fair, _ = r.Choice(fields["fair"], "fair", "none", "weak", "strong")
			p.Expect, _ = r.Choice(fields["expect"], "expect", "holds", "fails")
			switch formula, p.Never = fields["formula"], fields["never"] != nil; {
			case formula != nil && p.Never:
				r.Errorf(e.Key.Pos, "%s has both formula and never", what).WithFix("make two properties")
			case p.Never:
				formula = fields["never"]
			case formula == nil && r.Len() == mistakes:
				r.Errorf(e.Key.Pos, "%s has no formula", what).WithFix("add formula: …")
			}
		}
		if text, ok := r.Text(formula, what); ok {
			p.Formula, p.Pos = text, formula.Pos
			properties = append(properties, p)
		}
	}
	return properties
}
