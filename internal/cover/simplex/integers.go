package simplex

import "math"

// Integers scales weights to nearby whole numbers in the same proportions. It
// reports false if no small multiple will do.
func Integers(weights []Entry) ([]int64, bool) {
	const largest = 1 << 40
	smallest := math.Inf(1)
	for _, w := range weights {
		smallest = min(smallest, math.Abs(w.Value))
	}
	scale := 1 / smallest
	for _, w := range weights {
		if scale *= denominator(math.Abs(w.Value * scale)); !(math.Abs(w.Value*scale) < largest) {
			return nil, false
		}
	}
	whole := make([]int64, len(weights))
	for i, w := range weights {
		if math.Abs(w.Value*scale) >= largest {
			return nil, false
		}
		whole[i] = int64(math.Round(w.Value * scale))
	}
	return whole, true
}

// denominator returns a small q that makes q·x nearly whole, from the
// continued fraction of x.
func denominator(x float64) float64 {
	previous, q := 0.0, 1.0
	for rest := x; q < 1e7 && math.Abs(float64(q*x)-math.Round(q*x)) > 1e-6; {
		rest = 1 / (rest - math.Floor(rest))
		previous, q = q, float64(math.Floor(rest)*q)+previous
	}
	return q
}
