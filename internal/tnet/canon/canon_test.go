package canon

import (
	"flag"
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

var rounds = flag.Int("rounds", 1, "multiplies the number of random structures")

// structure is a set of facts, each a label and up to three pids. The label
// modulo 3 is one less than the number of pids.
type structure struct {
	size  int
	facts [][4]int32
}

func (s *structure) add(kind int, pids ...int) {
	f := [4]int32{int32(3*kind + len(pids) - 1), None, None, None}
	for i, p := range pids {
		f[1+i] = int32(p)
	}
	s.facts = append(s.facts, f)
}

func (s *structure) both(p, q int) { s.add(0, p, q); s.add(0, q, p) }

func (s structure) renamed(to []int32) structure {
	out := structure{s.size, slices.Clone(s.facts)}
	for i := range out.facts {
		for j, p := range out.facts[i][1:] {
			if p != None {
				out.facts[i][1+j] = to[p]
			}
		}
	}
	slices.SortFunc(out.facts, func(a, b [4]int32) int { return slices.Compare(a[:], b[:]) })
	out.facts = slices.Compact(out.facts)
	return out
}

func (s structure) shuffled(r *rand.Rand) structure {
	to := make([]int32, s.size)
	for p, q := range r.Perm(s.size) {
		to[p] = int32(q)
	}
	return s.renamed(to)
}

func (s structure) number(l *Labeller) []int32 {
	l.Reset(s.size)
	for i := range s.facts {
		f := &s.facts[i]
		l.Add(Label{Kind: uint64(f[0])}, f[1:2+f[0]%3]...)
	}
	return l.Number()
}

// requireInvariant is all that needs showing: a form is a renaming of its
// structure, so equal forms can only come from isomorphic ones.
func requireInvariant(t *testing.T, l *Labeller, s structure, r *rand.Rand) {
	t.Helper()
	var first structure
	for i := range 4 {
		s = s.shuffled(r)
		numbers := s.number(l)
		for p, q := range slices.Sorted(slices.Values(numbers)) {
			require.EqualValues(t, p, q, "the numbering is a permutation")
		}
		if form := s.renamed(numbers); i == 0 {
			first = form
		} else if !slices.Equal(first.facts, form.facts) {
			t.Fatalf("two forms of one structure:\n%v\n%v", first, form)
		}
	}
}

// families are highly symmetric structures of about p pids, or ones that
// colours alone cannot take apart.
var families = []struct {
	name  string
	dense bool // has about p² facts
	fill  func(s *structure, p int)
}{
	{"twins", false, func(s *structure, p int) { s.add(0, p) }},
	{"star", false, func(s *structure, p int) { s.add(0, 0, p) }},
	{"pairs", false, func(s *structure, p int) { s.add(0, p, p^1) }},
	{"binary-tree", false, func(s *structure, p int) { s.add(0, (p-1)/2, p) }},
	{"server", false, func(s *structure, p int) { s.add(0, p-p%20, p-p%2); s.add(1, p-p%2, p) }},
	{"chain", false, func(s *structure, p int) { s.add(0, p, min(p+1, s.size-1)) }},
	{"ring", false, func(s *structure, p int) { s.both(p, (p+1)%s.size) }},
	{"ring-of-stars", false, func(s *structure, p int) { s.add(0, p-p%4, p); s.add(1, p-p%4, (p-p%4+4)%s.size) }},
	{"mixed-rings", false, func(s *structure, p int) {
		length := []int{3, 4, 6}[p/12%3]
		s.both(p, p-p%length+(p+1)%length)
	}},
	{"torus", false, func(s *structure, p int) { s.both(p, p-p%6+(p+1)%6); s.both(p, (p+6)%s.size) }},
	{"grid", false, func(s *structure, p int) { // side pids for the rows, as many for the columns, and the squares
		side := int(math.Sqrt(float64(s.size+1))) - 1
		if square := p - 2*side; square >= 0 && square < side*side {
			s.add(0, square/side, p)
			s.add(0, side+square%side, p)
		}
	}},
	{"hypercube", false, func(s *structure, p int) {
		corners := 1 << (bits.Len(uint(s.size)) - 1)
		for bit := 1; bit < corners && p < corners; bit *= 2 {
			s.add(0, p, p^bit)
		}
	}},
	{"all-but-a-partner", true, func(s *structure, p int) {
		for q := range s.size {
			if q != p^1 {
				s.add(0, p, q)
			}
		}
	}},
	{"clique", true, func(s *structure, p int) {
		for q := range s.size {
			s.add(0, p, q)
		}
	}},
	{"clique-with-children", true, func(s *structure, p int) {
		s.add(1, p-p%2, p)
		for q := 0; q < s.size; q += 2 {
			s.add(0, p-p%2, q)
		}
	}},
}

func member(fill func(*structure, int), size int) structure {
	s := structure{size: size}
	for p := range size {
		fill(&s, p)
	}
	return s
}

func TestSymmetricFamilies(t *testing.T) {
	r, l := rand.New(rand.NewPCG(1, 1)), new(Labeller)
	for _, family := range families {
		t.Run(family.name, func(t *testing.T) {
			sizes := []int{12, 36, 60, 1800}
			if family.dense {
				sizes[3] = 120
			}
			for _, size := range sizes {
				requireInvariant(t, l, member(family.fill, size), r)
			}
		})
	}
}

// The rook's graph and Shrikhande's are strongly regular with the same
// parameters, so that only a search tells them apart.
func TestStronglyRegularGraphs(t *testing.T) {
	s := structure{size: 32}
	for p := range 16 {
		step := func(dx, dy int) int { return (p/4+dx)%4*4 + (p+dy)%4 }
		for _, q := range []int{step(0, 1), step(0, 2), step(1, 0), step(2, 0)} {
			s.both(p, q)
		}
		for _, q := range []int{step(0, 1), step(1, 0), step(1, 1)} {
			s.both(16+p, 16+q)
		}
	}
	r := rand.New(rand.NewPCG(2, 2))
	requireInvariant(t, new(Labeller), s, r)
	requireInvariant(t, new(Labeller), complement(s), r)
}

func complement(s structure) structure {
	out := structure{size: s.size}
	for p := range int32(s.size) {
		for q := range int32(s.size) {
			if !slices.Contains(s.facts, [4]int32{1, p, q, None}) {
				out.add(0, int(p), int(q))
			}
		}
	}
	return out
}

// randomSymmetric closes a few random facts under random permutations, which
// makes those automorphisms.
func randomSymmetric(r *rand.Rand) structure {
	s := structure{size: 2 + r.IntN(11)}
	for range 1 + r.IntN(3) {
		generators := [][]int{r.Perm(s.size), r.Perm(s.size)}[:1+r.IntN(4)/3]
		kind, orbit := r.IntN(2), [][]int{make([]int, 1+r.IntN(3))}
		for i := range orbit[0] {
			orbit[0][i] = r.IntN(s.size+1) - 1
		}
		for next := 0; next < len(orbit) && len(orbit) < 150; next++ {
			s.add(kind, orbit[next]...)
			for _, g := range generators {
				image := slices.Clone(orbit[next])
				for i, p := range image {
					if p != None {
						image[i] = g[p]
					}
				}
				if !slices.ContainsFunc(orbit, func(o []int) bool { return slices.Equal(o, image) }) {
					orbit = append(orbit, image)
				}
			}
		}
	}
	return s
}

// randomRegular is a union of permutations, in which all pids look alike.
func randomRegular(r *rand.Rand) structure {
	s := structure{size: 4 + r.IntN(14)}
	for range 1 + r.IntN(2) {
		kind := r.IntN(2)
		for p, q := range r.Perm(s.size) {
			s.add(kind, p, q)
		}
	}
	return s
}

// joined is several copies of s, with facts from all pids of some to all of others.
func joined(s structure, r *rand.Rand) structure {
	copies := 2 + r.IntN(2)
	out := structure{size: copies * s.size}
	for c := range int32(copies) {
		for _, f := range s.facts {
			for j := 1; j < len(f); j++ {
				if f[j] != None {
					f[j] += c * int32(s.size)
				}
			}
			out.facts = append(out.facts, f)
		}
	}
	from, to := r.IntN(s.size), r.IntN(s.size)
	for p := from; p < out.size; p += s.size {
		for q := to; q < out.size; q += s.size {
			out.add(5, p, q)
		}
	}
	return out
}

func TestRandomStructures(t *testing.T) {
	r, l := rand.New(rand.NewPCG(3, 3)), new(Labeller)
	for range 400 * *rounds {
		symmetric, regular := randomSymmetric(r), randomRegular(r)
		for _, s := range []structure{symmetric, regular, complement(regular), joined(symmetric, r), joined(regular, r)} {
			requireInvariant(t, l, s, r)
		}
	}
}

func TestTwinsAreExchangeable(t *testing.T) {
	r, l := rand.New(rand.NewPCG(4, 4)), new(Labeller)
	for range 2000 {
		s := randomSymmetric(r).shuffled(r)
		swap := slices.Sorted(slices.Values(s.number(l)))
		swap[0], swap[1] = 1, 0
		require.Equal(t, slices.Equal(s.facts, s.renamed(swap).facts), l.Twins(0, 1))
	}
}
