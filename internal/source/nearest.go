package source

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/agnivade/levenshtein"
)

// Nearest returns the first of the candidates most like name, if any is close
// enough for name to be a slip of the keyboard.
func Nearest(name string, candidates []string) (string, bool) {
	const longest = 100 // distances cost the square of the length
	typed := strings.ToLower(name)
	length := utf8.RuneCountInString(typed)
	best, least := "", (length+1)/3+1
	for _, candidate := range candidates {
		if candidate == name || length > longest || len(candidate) > 4*longest {
			continue
		}
		if d := distance(typed, strings.ToLower(candidate)); d < least {
			best, least = candidate, d
		}
	}
	return best, best != ""
}

// distance counts edits, and two swapped letters as one.
func distance(a, b string) int {
	d := levenshtein.ComputeDistance(a, b)
	if d == 2 && slices.Equal(sortedRunes(a), sortedRunes(b)) {
		return 1
	}
	return d
}

func sortedRunes(s string) []rune {
	runes := []rune(s)
	slices.Sort(runes)
	return runes
}

// Choices spells names for a message, as "a, b, c", cut short if they are many.
func Choices(names []string) string {
	const most = 12
	if len(names) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(names[:most], ", "), len(names)-most)
	}
	return strings.Join(names, ", ")
}
