// Command pooled takes bursts of large buffers from a sync.Pool and makes ordinary garbage in between.
// Two cycles between bursts empty the pool, so frequent cycles make it allocate every buffer again.
package main

import (
	"math/rand"
	"sync"
)

const (
	bursts    = 130
	burstSize = 48
	entries   = 7500
	updates   = 26000 // between two bursts, about 40 MiB
)

type entry struct {
	payload []byte
}

var table [entries]*entry

func main() {
	sizes := rand.New(rand.NewSource(1))
	pool := sync.Pool{New: func() any {
		buffer := make([]byte, 1<<20+sizes.Intn(1<<20))
		for at := range buffer {
			buffer[at] = byte(at)
		}
		return &buffer
	}}

	random := rand.New(rand.NewSource(2))
	for range bursts {
		var held [burstSize]*[]byte
		for i := range held {
			held[i] = pool.Get().(*[]byte)
			random.Read((*held[i])[:16<<10])
		}
		for _, buffer := range held {
			pool.Put(buffer)
		}
		for i := range updates {
			table[i%entries] = &entry{payload: make([]byte, 256+random.Intn(2560))}
		}
	}
}
