package canon

import "slices"

// stack lends slices to nested calls, which give them back in reverse order.
type stack[T any] struct {
	memory []T
	used   int
}

func (s *stack[T]) mark() int        { return s.used }
func (s *stack[T]) release(mark int) { s.used = mark }

// take returns n elements with any content.
func (s *stack[T]) take(n int) []T {
	if s.used+n > len(s.memory) {
		s.memory = make([]T, 2*(s.used+n)) // slices on loan keep the old memory
	}
	s.used += n
	return s.memory[s.used-n : s.used : s.used]
}

func (s *stack[T]) clone(from []T) []T { return append(s.take(len(from))[:0], from...) }

func resized[T any](s []T, n int32) []T { return slices.Grow(s[:0], int(n))[:n] }

func zeroed[T any](s []T, n int32) []T {
	s = resized(s, n)
	clear(s)
	return s
}
