package main

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"math"
	"os"
	"os/exec"
	"sync"
	"time"
)

const (
	// Past this many, requests wait in the pipe, as they would in a listener's backlog.
	mostInFlight = 10_000
	// A request allocates and computes by turns, so that its assists are spread through it.
	cpuPerStep = 100e-6
)

// A histogram has the bins of the engine's.
type histogram [840]float64

func (h *histogram) add(seconds float64) {
	h[int(math.Max(0, math.Min(math.Log(math.Max(seconds, 0)/1e-7)*25, float64(len(h)-1))))]++
}

// latencies also keeps the slowest request of each stretch of time.
type latencies struct {
	lock    sync.Mutex
	Counts  histogram `json:"counts"`
	Late    histogram `json:"late"`
	Slowest [400]struct {
		AtSeconds float64 `json:"atSeconds"`
		Seconds   float64 `json:"seconds"`
	} `json:"slowest"`
}

func (l *latencies) add(seconds, late, atSeconds, done float64) {
	l.lock.Lock()
	defer l.lock.Unlock()
	l.Counts.add(seconds)
	l.Late.add(late)
	if slowest := &l.Slowest[int(done*float64(len(l.Slowest)-1))]; seconds > slowest.Seconds {
		slowest.AtSeconds, slowest.Seconds = atSeconds, seconds
	}
}

// serve answers the requests of segments that follow each other, each in a goroutine of its own.
func (p *player) serve(segments []Segment) error {
	self, err := os.Executable()
	if err != nil {
		return err
	}
	text, _ := json.Marshal(order{segments, p.plan.Tables})
	client := exec.Command(self, "client")
	client.Stdin, client.Env = bytes.NewReader(text), append(os.Environ(), "GODEBUG=", "GOGC=100", "GOMEMLIMIT=off")
	pipe, err := client.StdoutPipe()
	if err == nil {
		err = client.Start()
	}
	if err != nil {
		return err
	}

	free, inFlight := make(chan *worker, len(p.workers)), make(chan struct{}, mostInFlight)
	for _, w := range p.workers {
		free <- w
	}
	var segment *Segment
	for input, buffer := bufio.NewReader(pipe), make([]byte, arrivalBytes); ; {
		if _, err := io.ReadFull(input, buffer); err != nil {
			break
		}
		var a arrival
		a.decode(buffer)
		if next := &segments[int(a.segment)]; next != segment {
			segment = next
			p.enter(segment)
		}
		p.tick(a.seconds)
		if a.cpu > 0 {
			inFlight <- struct{}{}
			p.running.Add(1)
			go func(a arrival, segment *Segment) {
				p.answer(a, segment, free)
				<-inFlight
				p.running.Done()
			}(a, segment)
		}
	}
	p.running.Wait()
	return client.Wait()
}

// answer borrows a worker's part of the heap only while it allocates.
func (p *player) answer(a arrival, segment *Segment, free chan *worker) {
	for left := a.cpu; left > 0; left -= cpuPerStep {
		cpu := math.Min(left, cpuPerStep)
		w := <-free
		spare := w.allocateFor(cpu, segment, a.seconds)
		free <- w
		spin(int(spare * spinsPerSecond))
	}
	// The wait is added, not slept, since a sleep is good only to a millisecond.
	due := time.Unix(0, int64(a.dueNs))
	p.latencies.add(time.Since(due).Seconds()+a.wait, a.late, due.Sub(p.start).Seconds(), a.seconds/p.plan.end())
}

// allocateFor allocates what goes with this much of the requests' CPU, and returns the CPU that is left to spend.
func (w *worker) allocateFor(cpu float64, segment *Segment, now float64) float64 {
	if w.segment == nil || segment.Start > w.segment.Start {
		w.enter(segment)
	}
	w.now = math.Max(w.now, now)
	start := time.Now()
	bytes := w.allocate(w.segment, w.now, cpu/segment.Requests.Cores/w.share)
	return cpu - w.allocationSeconds(bytes, time.Since(start).Seconds())
}
