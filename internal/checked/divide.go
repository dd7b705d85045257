package checked

// FloorDiv rounds a/b down. b is positive.
func FloorDiv(a, b int64) int64 {
	if a%b < 0 {
		return a/b - 1
	}
	return a / b
}

// CeilDiv rounds a/b up. b is positive.
func CeilDiv(a, b int64) int64 {
	if a%b > 0 {
		return a/b + 1
	}
	return a / b
}

// Mod returns a modulo m, from 0 to m-1.
func Mod(a, m int64) int64 { return (a%m + m) % m }
