package fire

import "github.com/symcheck/symcheck/internal/tnet"

// Related reports whether one relation holds between two pids. None is related
// to nothing.
func (m *Marking) Related(relation tnet.Relations, a, b Pid) bool {
	if a == None || b == None {
		return false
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

// addRoot adds a thread that is related to no other.
func (m *Marking) addRoot(named bool) Pid {
	t := Thread{Above: None, Younger: None}
	if named {
		t.from, t.to = int32(len(m.paths)), int32(len(m.paths)+1)
		m.paths = append(m.paths, int32(len(m.Threads)+1))
	}
	m.Threads = append(m.Threads, t)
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
