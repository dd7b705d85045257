package cover

// heap is a priority queue that yields the least key first, and among equal
// keys the oldest.
type heap[T any] struct {
	items  []keyed[T]
	pushed int64
}

type keyed[T any] struct {
	key, order int64
	value      T
}

func (a *keyed[T]) before(b *keyed[T]) bool {
	return a.key < b.key || a.key == b.key && a.order < b.order
}

func (h *heap[T]) len() int { return len(h.items) }

func (h *heap[T]) push(key int64, value T) {
	item := keyed[T]{key, h.pushed, value}
	h.pushed++
	h.items = append(h.items, item)
	i := len(h.items) - 1
	for ; i > 0 && item.before(&h.items[(i-1)/2]); i = (i - 1) / 2 {
		h.items[i] = h.items[(i-1)/2]
	}
	h.items[i] = item
}

func (h *heap[T]) pop() (key int64, value T) {
	last := len(h.items) - 1
	top, item := h.items[0], h.items[last]
	i := 0
	for child := 1; child < last; child = 2*i + 1 {
		if child+1 < last && h.items[child+1].before(&h.items[child]) {
			child++
		}
		if !h.items[child].before(&item) {
			break
		}
		h.items[i], i = h.items[child], child
	}
	h.items[i], h.items = item, h.items[:last]
	return top.key, top.value
}
