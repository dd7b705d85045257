package fire

import (
	"slices"

	"github.com/symcheck/symcheck/internal/tnet"
)

// Related reports whether one relation holds between two pids. None is related
// to nothing.
func (m *Marking) Related(relation tnet.Relations, a, b Pid) bool {
	if a == None || b == None {
		return false
	}
	if len(m.path(a)) > 0 {
		return relatedByName(relation, m.path(a), m.path(b))
	}
	switch relation {
	case tnet.Parent:
		return m.Threads[b].Above == a && m.Threads[b].Direct
	case tnet.Ancestor:
		for b = m.Threads[b].Above; b != None && b != a; {
			b = m.Threads[b].Above
		}
		return b == a
	}
	for t := &m.Threads[a]; t.Younger != None && !t.Unspawned; t = &m.Threads[t.Younger] {
		if relation == tnet.PreviousSibling {
			return t.Younger == b && t.Adjacent
		}
		if t.Younger == b {
			return true
		}
	}
	return false
}

// relatedByName is the papers' definition, but that initial threads are not siblings.
func relatedByName(relation tnet.Relations, a, b []int32) bool {
	last := len(a) - 1
	switch relation {
	case tnet.Parent:
		return slices.Equal(a, b[:len(b)-1])
	case tnet.Ancestor:
		return len(a) < len(b) && slices.Equal(a, b[:len(a)])
	}
	if last == 0 || !slices.Equal(a[:last], b[:len(b)-1]) {
		return false
	}
	return a[last]+1 == b[last] || a[last] < b[last] && relation == tnet.ElderSibling
}

// NameRoots names the threads of an initial marking 1, 2, …. Those that they
// spawn will then have names too.
func (m *Marking) NameRoots() {
	m.paths = m.paths[:0]
	for p := range int32(len(m.Threads)) {
		m.Threads[p].from, m.Threads[p].to, m.paths = p, p+1, append(m.paths, p+1)
	}
}

// addRoot adds a thread that is related to no other.
func (m *Marking) addRoot() Pid {
	m.Threads = append(m.Threads, Thread{Above: None, Younger: None})
	return Pid(len(m.Threads) - 1)
}

// spawn turns the next-pid of a parent into a thread.
func (m *Marking) spawn(parent Pid) Pid {
	child := Pid(len(m.Threads))
	for p := child - 1; p >= 0; p-- {
		if t := &m.Threads[p]; t.Unspawned && t.Younger == parent {
			t.Younger, t.Unspawned = child, false
			break
		}
	}
	t := Thread{Above: parent, Direct: true, Younger: parent, Adjacent: true, Unspawned: true}
	if path := m.path(parent); len(path) > 0 {
		m.Threads[parent].children++
		t.from = int32(len(m.paths))
		m.paths = append(append(m.paths, path...), m.Threads[parent].children)
		t.to = int32(len(m.paths))
	}
	m.Threads = append(m.Threads, t)
	return child
}

// end takes its next-pid from a thread that has ended.
func (m *Marking) end(p Pid) {
	m.Threads[p].children = 0
	for i := range m.Threads {
		if t := &m.Threads[i]; t.Unspawned && t.Younger == p {
			t.Younger, t.Adjacent, t.Unspawned = None, false, false
		}
	}
	if m.X == p {
		m.X = None
	}
}

// bypass leads the links of the pids that are held past those that are not,
// and erases what the given relations cannot observe.
func (m *Marking) bypass(held []bool, used tnet.Relations) {
	for p := range m.Threads {
		if !held[p] {
			continue
		}
		t := &m.Threads[p]
		for t.Above != None && !held[t.Above] {
			t.Above, t.Direct = m.Threads[t.Above].Above, false
		}
		for t.Younger != None && !held[t.Younger] {
			gone := &m.Threads[t.Younger]
			t.Younger, t.Unspawned, t.Adjacent = gone.Younger, gone.Unspawned, false
		}
		t.Direct = t.Direct && used&tnet.Parent != 0
		if !t.Direct && used&tnet.Ancestor == 0 {
			t.Above = None
		}
		t.Adjacent = t.Adjacent && used&tnet.PreviousSibling != 0
		if !t.Adjacent && used&tnet.ElderSibling == 0 {
			t.Younger, t.Unspawned = None, false
		}
	}
}
