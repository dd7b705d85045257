package verify

import (
	"errors"

	"github.com/symcheck/symcheck/internal/source"
)

// Mistake is one thing that is wrong with a model, a formula or an option.
type Mistake struct {
	// File is "formula" for a formula on its own, and empty if no text is at fault.
	File string `json:"file,omitempty"`
	// Line and Column start at 1 and count characters. They are 0 if unknown.
	Line    int    `json:"line,omitempty"`
	Column  int    `json:"column,omitempty"`
	Message string `json:"message"`
	// Fix says what to write instead. It may be empty.
	Fix string `json:"fix,omitempty"`
}

// Mistakes takes apart an error from any of symcheck's packages. It returns
// one mistake or more, in the order of the file, unless err is nil.
func Mistakes(err error) []Mistake {
	for cause := err; cause != nil; cause = errors.Unwrap(cause) {
		switch cause := cause.(type) {
		case interface{ Unwrap() []error }:
			var all []Mistake
			for _, each := range cause.Unwrap() {
				all = append(all, Mistakes(each)...)
			}
			return all
		case *source.Error:
			mistake := Mistake{Line: cause.Pos.Line, Column: cause.Pos.Column, Message: cause.Message, Fix: cause.Fix}
			if cause.Pos.File != nil {
				mistake.File = cause.Pos.File.Name
			}
			return []Mistake{mistake}
		}
	}
	if err == nil {
		return nil
	}
	return []Mistake{{Message: err.Error()}}
}
