// Package checked is 64-bit arithmetic that reports overflow.
package checked

import (
	"math"
	"math/bits"
)

// Add returns a + b and whether it fits.
func Add(a, b int64) (int64, bool) {
	sum := a + b
	return sum, (sum > a) == (b > 0)
}

// Mul returns a * b and whether its magnitude fits.
func Mul(a, b int64) (int64, bool) {
	hi, lo := bits.Mul64(magnitude(a), magnitude(b))
	return a * b, hi == 0 && lo <= math.MaxInt64
}

// MulAdd returns a + b*c and whether it fits.
func MulAdd(a, b, c int64) (int64, bool) {
	product, okProduct := Mul(b, c)
	sum, okSum := Add(a, product)
	return sum, okProduct && okSum
}

// GCD returns the greatest common divisor of the magnitudes of a and b.
// Neither may be math.MinInt64.
func GCD(a, b int64) int64 {
	for b != 0 {
		a, b = b, a%b
	}
	return max(a, -a)
}

func magnitude(a int64) uint64 {
	if a < 0 {
		return -uint64(a)
	}
	return uint64(a)
}
