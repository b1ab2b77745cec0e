package main

import (
	"bufio"
	"encoding/binary"
	"encoding/json"
	"math"
	"math/rand"
	"os"
	"runtime"
	"time"
)

// An arrival is what the client sends. Seconds are in program time, and DueNs is on the wall clock.
// One with no CPU only tells the time.
type arrival struct {
	segment, dueNs, seconds, cpu, wait float64
	// How late the client itself woke, which is the machine's doing.
	late float64
}

const (
	arrivalBytes = 6 * 8
	// The server samples its memory and calls runtime.GC as arrivals come, so they are never further apart.
	longestSilence = 0.01
)

func (a *arrival) fields() [6]*float64 {
	return [...]*float64{&a.segment, &a.dueNs, &a.seconds, &a.cpu, &a.wait, &a.late}
}

func (a *arrival) encode(into []byte) {
	for i, field := range a.fields() {
		binary.LittleEndian.PutUint64(into[8*i:], math.Float64bits(*field))
	}
}

func (a *arrival) decode(from []byte) {
	for i, field := range a.fields() {
		*field = math.Float64frombits(binary.LittleEndian.Uint64(from[8*i:]))
	}
}

// An order asks the client for the requests of some segments that follow each other.
type order struct {
	Segments []Segment
	Tables   [][]float64
}

// runClient is a process of its own, so that the server's collector cannot delay it, and the server
// learns of a request as a real one does: from the network poller.
func runClient() error {
	var o order
	if err := json.NewDecoder(os.Stdin).Decode(&o); err != nil {
		return err
	}
	runtime.LockOSThread()
	random, output := rand.New(rand.NewSource(time.Now().UnixNano())), bufio.NewWriter(os.Stdout)
	draw := func(table int) float64 { return o.Tables[table][random.Intn(len(o.Tables[table]))] }
	start, buffer := time.Now(), make([]byte, arrivalBytes)
	woke := start
	send := func(a arrival) error {
		due := start.Add(time.Duration((a.seconds - o.Segments[0].Start) * 1e9))
		for time.Until(due) > 0 {
			if err := output.Flush(); err != nil {
				return err
			}
			// A full pipe may have held the client past this moment, and that is the server's doing.
			if wait := time.Until(due); wait > 0 {
				sleepExactly(wait)
				woke = time.Now()
			}
		}
		a.late = math.Max(0, woke.Sub(due).Seconds())
		a.dueNs = float64(due.UnixNano())
		a.encode(buffer)
		_, err := output.Write(buffer)
		return err
	}
	for index, segment := range o.Segments {
		requests := segment.Requests
		for now := segment.Start; now < segment.End; {
			gap := random.ExpFloat64() / requests.Rate
			next := arrival{segment: float64(index), seconds: math.Min(now+math.Min(gap, longestSilence), segment.End)}
			if gap < longestSilence && next.seconds < segment.End {
				next.cpu, next.wait = draw(requests.CpuTable)*requests.CpuScale, draw(requests.WaitTable)
			}
			if err := send(next); err != nil {
				return err
			}
			now = next.seconds
		}
	}
	return output.Flush()
}
