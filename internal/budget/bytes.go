package budget

import (
	"errors"
	"math"
	"strconv"
	"strings"
)

// units holds the prefixes of 1024¹, 1024², and so on.
const units = "KMGT"

// ParseBytes reads a size such as "512MB", "1.5G" or "2 GiB". All units are
// powers of 1024. One is required, since "512" could be meant as megabytes.
func ParseBytes(text string) (int64, error) {
	upper := strings.ToUpper(strings.TrimSpace(text))
	digits := strings.TrimRight(upper, units+"IB ")
	unit := strings.TrimSpace(upper[len(digits):])
	number, err := strconv.ParseFloat(digits, 64)
	for i, prefix := range strings.Split(units, "") {
		if unit != prefix && unit != prefix+"B" && unit != prefix+"IB" {
			continue
		}
		bytes := math.Ldexp(number, 10*(i+1))
		if err == nil && bytes >= 1 && bytes < math.MaxInt64 {
			return int64(bytes), nil
		}
	}
	return 0, errors.New("write a positive size with its unit, such as 512MB or 2GB")
}

// FormatBytes spells a size as ParseBytes reads it, to one decimal.
func FormatBytes(bytes int64) string {
	size, unit := float64(bytes)/1024, 0
	for size >= 1024 && unit+1 < len(units) {
		size, unit = size/1024, unit+1
	}
	return strings.TrimSuffix(strconv.FormatFloat(size, 'f', 1, 64), ".0") + " " + units[unit:unit+1] + "B"
}
