package cover

// smallEnough bounds the weights, bounds and lengths of cuts, so that their
// sums cannot overflow.
const smallEnough = 1 << 20

// cuts remembers linear invariants, "the weighted sum is at most a limit", to
// exclude boxes without another linear program.
type cuts struct {
	all     []cut
	byVar   [][]weight
	touched []int32
}

type cut struct {
	// room is the limit less the least sum over the ranges of the variables,
	// leaving out the open ones: those with a negative weight and no maximum.
	room int64
	open int32
	// The same for the box under test.
	used   int64
	closed int32
	listed bool
}

type weight struct {
	cut int32
	k   int64
}

func small(n int64) bool { return -smallEnough < n && n < smallEnough }

func (c *cuts) add(s *system, terms []term, limit int64) {
	next := cut{room: limit}
	for _, t := range terms {
		switch v := &s.vars[t.v]; {
		case !small(t.k) || !small(v.min) || v.max != omega && !small(v.max) || !small(int64(len(terms))):
			return
		case t.k > 0:
			next.room -= t.k * v.min
		case v.max == omega:
			next.open++
		default:
			next.room -= t.k * v.max
		}
	}
	for _, t := range terms {
		c.byVar[t.v] = append(c.byVar[t.v], weight{int32(len(c.all)), t.k})
	}
	c.all = append(c.all, next)
}

// exclude reports that some cut holds nowhere in b, and the work of finding out.
func (c *cuts) exclude(s *system, b box) (excluded bool, work int) {
	for _, x := range b {
		v := &s.vars[x.v]
		raise, lower := min(x.lo, smallEnough)-v.min, x.hi < min(v.max, smallEnough)
		for _, w := range c.byVar[x.v] {
			cut := &c.all[w.cut]
			switch {
			case w.k > 0 && raise > 0:
				cut.used += w.k * raise
			case w.k > 0 || !lower:
				continue
			case v.max == omega:
				cut.used += w.k * x.hi
				cut.closed++
			default:
				cut.used += w.k * (x.hi - v.max)
			}
			if !cut.listed {
				cut.listed = true
				c.touched = append(c.touched, w.cut)
			}
		}
		work += len(c.byVar[x.v])
	}
	for _, i := range c.touched {
		cut := &c.all[i]
		excluded = excluded || cut.closed == cut.open && cut.used > cut.room
		cut.used, cut.closed, cut.listed = 0, 0, false
	}
	c.touched = c.touched[:0]
	return excluded, work
}
