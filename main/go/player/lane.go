package main

import (
	"sync"
	"unsafe"
)

const chunkSlots = 120

// A chunk of the queue. Small ones keep the player's own share of the heap small.
type chunk struct {
	next  *chunk
	roots [chunkSlots]unsafe.Pointer
	born  [chunkSlots]float32
	bytes [chunkSlots]float32
}

// A lane holds objects, oldest first, linked into the same small trees as the object engine's.
type lane struct {
	first, last, spare *chunk
	head, tail         int
	held               float64
	open               [21]unsafe.Pointer
	openCount          int
	pool               *sync.Pool
}

func field(object unsafe.Pointer, index int) *unsafe.Pointer {
	return (*unsafe.Pointer)(unsafe.Add(object, 8*index))
}

func (l *lane) close() {
	l.open, l.openCount = [21]unsafe.Pointer{}, 0
}

func (l *lane) appendRoot(root unsafe.Pointer) {
	if l.last == nil || l.tail == chunkSlots {
		next := l.spare
		if l.spare = nil; next == nil {
			next = new(chunk)
		}
		if l.last == nil {
			l.first = next
		} else {
			l.last.next = next
		}
		l.last, l.tail = next, 0
	}
	l.last.roots[l.tail], l.last.bytes[l.tail] = root, 0
	l.tail++
}

func (l *lane) hold(object unsafe.Pointer, size int, now float64, rule *LaneRule) {
	index := l.openCount
	if index == 0 {
		l.appendRoot(object)
	} else {
		*field(l.open[(index-1)/rule.FanOut], (index-1)%rule.FanOut) = object
	}
	if index <= rule.Members/2 {
		l.last.born[l.tail-1] = float32(now)
	}
	l.last.bytes[l.tail-1] += float32(size)
	l.held += float64(size)
	if rule.Members == 1 {
		return
	}
	l.open[index] = object
	if l.openCount++; l.openCount == rule.Members {
		*field(object, 0) = l.open[0]
		l.close()
	}
}

func (l *lane) empty() bool {
	return l.first == l.last && l.head == l.tail
}

func (l *lane) expire(bornBy, retain float64) {
	for !l.empty() {
		if l.head == chunkSlots {
			l.spare, l.first, l.head = l.first, l.first.next, 0
			l.spare.next = nil
		}
		if float64(l.first.born[l.head]) > bornBy && l.held <= retain {
			return
		}
		if l.pool != nil {
			l.pool.Put(l.first.roots[l.head])
		}
		l.first.roots[l.head] = nil
		l.held -= float64(l.first.bytes[l.head])
		if l.head++; l.empty() {
			l.close()
		}
	}
}

// move takes a pointer to the stack and puts it back, which passes the barrier twice.
//
//go:noinline
func (l *lane) move() {
	if !l.empty() && l.head < chunkSlots {
		slot := &l.first.roots[l.head]
		root := *slot
		store(slot, nil)
		store(slot, root)
	}
}

//go:noinline
func store(slot *unsafe.Pointer, pointer unsafe.Pointer) {
	*slot = pointer
}
