package main

// About what descend's frames take, and what a parked goroutine uses beneath them.
const (
	frameBytes  = 128
	parkedBytes = 300
)

// A crowd of goroutines that only wait, each with as much stack in use as the workload says.
type crowd struct {
	stackSize int
	count     int
	leave     chan struct{}
}

func (c *crowd) resize(count, stackSize int) {
	if stackSize != c.stackSize {
		c.resize(0, c.stackSize)
		c.stackSize = stackSize
	}
	for ; c.count < count; c.count++ {
		go descend((stackSize-parkedBytes)/frameBytes, c.leave)
	}
	for ; c.count > count; c.count-- {
		c.leave <- struct{}{}
	}
}

//go:noinline
func descend(frames int, leave chan struct{}) int {
	var locals [11]int
	locals[frames&7] = frames
	if frames <= 0 {
		<-leave
		return 0
	}
	return descend(frames-1, leave) + locals[frames&3]
}
