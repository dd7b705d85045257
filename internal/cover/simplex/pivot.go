package simplex

import "math"

// Products are wrapped in float64() throughout: that forbids fused
// multiply-adds, so that every processor takes the same pivots.

// leaving returns the position whose value is furthest outside its bounds, or
// -1, and by how much: positive if above.
func (s *Solver) leaving() (position int, excess float64) {
	position = -1
	best := 0.0
	for p, v := range s.basis {
		off := s.basic[p] - s.upper[v]
		if off <= feasibilityTolerance {
			if off = s.basic[p] - s.lower[v]; off >= -feasibilityTolerance {
				continue
			}
		}
		if score := off * off / s.weight[p]; score > best {
			position, excess, best = p, off, score
		}
	}
	return position, excess
}

// priceRow computes row p of the inverse in rho, and of the tableau in alpha.
func (s *Solver) priceRow(p int) {
	for _, v := range s.touched {
		s.alpha[v] = 0
	}
	s.touched = s.touched[:0]
	clear(s.rho)
	s.rho[p] = 1
	s.work += s.inverse.solveTransposed(s.rho)
	for i, y := range s.rho {
		if math.Abs(y) <= zeroTolerance {
			continue
		}
		s.addAlpha(int32(len(s.columns)+i), y)
		for _, e := range s.rows[i] {
			s.addAlpha(e.Index, float64(y*e.Value))
		}
		s.work += len(s.rows[i])
	}
}

func (s *Solver) addAlpha(v int32, amount float64) {
	if s.alpha[v] == 0 {
		s.touched = append(s.touched, v)
	}
	if s.alpha[v] += amount; s.alpha[v] == 0 {
		s.alpha[v] = math.SmallestNonzeroFloat32 // stays listed once
	}
}

// entering is Harris's ratio test. It returns -1 if no variable can help.
func (s *Solver) entering(excess float64) int32 {
	const slack = 1e-9
	s.work += len(s.touched)
	reach := math.Inf(1)
	for _, v := range s.touched {
		if s.helps(v, excess) {
			reach = min(reach, (math.Abs(s.reduced[v])+slack)/math.Abs(s.alpha[v]))
		}
	}
	best, size := int32(-1), 0.0
	for _, v := range s.touched {
		if a := math.Abs(s.alpha[v]); a > size && math.Abs(s.reduced[v]) <= reach*a && s.helps(v, excess) {
			best, size = v, a
		}
	}
	return best
}

// helps reports whether v can move so as to reduce the excess.
func (s *Solver) helps(v int32, excess float64) bool {
	if math.Abs(s.alpha[v]) <= pivotTolerance || s.position[v] != nonbasic {
		return false
	}
	if (s.alpha[v] > 0) == (excess > 0) {
		return s.value[v] < s.upper[v]
	}
	return s.value[v] > s.lower[v]
}

// pivot exchanges the variable at position p for entering. It reports false if
// rounding errors call for a fresh inverse.
func (s *Solver) pivot(p int, entering int32, excess float64) bool {
	clear(s.column)
	s.scatter(entering)
	s.work += len(s.rows) + s.inverse.solve(s.column, 0)
	pivot := s.column[p]
	if math.Abs(pivot-s.alpha[entering]) > 1e-6*math.Abs(pivot) {
		return false
	}
	leaving := s.basis[p]
	dualStep := s.reduced[entering] / pivot
	for _, v := range s.touched {
		if s.position[v] == nonbasic {
			s.reduced[v] -= float64(dualStep * s.alpha[v])
		}
	}
	s.reduced[entering], s.reduced[leaving] = 0, -dualStep

	step, weight := excess/pivot, s.weight[p]/(pivot*pivot)
	for _, e := range s.inverse.push(p, s.column) {
		s.basic[e.Index] -= float64(step * e.Value)
		s.weight[e.Index] = max(s.weight[e.Index], weight*e.Value*e.Value)
	}
	s.basic[p], s.weight[p] = s.value[entering]+step, max(weight, 1)
	s.value[leaving] = s.lower[leaving]
	if excess > 0 {
		s.value[leaving] = s.upper[leaving]
	}
	s.basis[p], s.position[entering], s.position[leaving] = entering, int32(p), nonbasic
	s.pivots++
	return true
}

// scatter writes the column of a variable into s.column, which is zero.
func (s *Solver) scatter(v int32) {
	if int(v) >= len(s.columns) {
		s.column[int(v)-len(s.columns)] = 1
		return
	}
	for _, e := range s.columns[v] {
		s.column[e.Index] = e.Value
	}
}
