package main

import (
	"runtime"
	"runtime/debug"
	"sort"
	"time"
	"unsafe"
)

// Costs that gctrace does not show, timed directly.
type timings struct {
	SweepSpanNs   float64 `json:"sweepSpanNs"`
	BarrierNs     float64 `json:"barrierNs"`
	ReleaseByteNs float64 `json:"releaseByteNs"`
}

func nanoseconds(action func()) float64 {
	start := time.Now()
	action()
	return float64(time.Since(start))
}

func medianOf(measure func() float64) float64 {
	values := make([]float64, 5)
	for i := range values {
		values[i] = measure()
	}
	sort.Float64s(values)
	return values[len(values)/2]
}

func probe() (result timings) {
	const garbage, span = 256 << 20, 8 << 10
	debug.SetGCPercent(-1)
	litter := func() {
		for bytes := 0; bytes < garbage; bytes += 128 {
			*(*byte)(mallocgc(128, nil, true)) = 1
		}
	}
	// runtime.GC returns once the sweep is done, and here there is nothing to mark.
	result.SweepSpanNs = medianOf(func() float64 {
		litter()
		return nanoseconds(runtime.GC) / (garbage / span)
	})
	result.ReleaseByteNs = medianOf(func() float64 {
		litter()
		runtime.GC()
		return nanoseconds(debug.FreeOSMemory) / garbage
	})
	result.BarrierNs = medianOf(timeBarrier)
	return result
}

// timeBarrier times pointer writes with the barrier off, and again while a long list keeps marking going.
func timeBarrier() float64 {
	type link struct{ next *link }
	var list *link
	for i := 0; i < 8_000_000; i++ {
		list = &link{list}
	}
	slots := make([]unsafe.Pointer, 1024)
	const writes = 500_000
	write := func() {
		for i := 0; i < writes; i++ {
			store(&slots[i&1023], unsafe.Pointer(list))
		}
	}
	off := nanoseconds(write)
	done := make(chan struct{})
	go func() { runtime.GC(); close(done) }()
	time.Sleep(2 * time.Millisecond)
	on := nanoseconds(write)
	<-done
	runtime.KeepAlive(list)
	return (on - off) / writes
}
