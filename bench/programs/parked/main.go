// Command parked holds 40,000 idle goroutines with grown stacks, as a server with many open
// connections does, beside a worker that allocates steadily.
package main

import (
	"math/rand"
	"sync"
)

const (
	goroutines = 40000
	depth      = 5
	entries    = 12000
	updates    = 2600000
)

type entry struct {
	payload []byte
}

var table [entries]*entry

// park waits beneath enough frames to outgrow a 2 KiB stack and keep the collector from shrinking it back.
//
//go:noinline
func park(level int, ready *sync.WaitGroup, release <-chan struct{}) byte {
	var frame [240]byte
	frame[level] = byte(level)
	if level == 0 {
		ready.Done()
		<-release
		return 0
	}
	return frame[park(level-1, ready, release)]
}

func main() {
	var ready, running sync.WaitGroup
	release := make(chan struct{})
	ready.Add(goroutines)
	for range goroutines {
		running.Go(func() { park(depth, &ready, release) })
	}
	ready.Wait()

	random := rand.New(rand.NewSource(1))
	for i := range updates {
		table[i%entries] = &entry{payload: make([]byte, 128+random.Intn(1792))}
	}
	close(release)
	running.Wait()
}
