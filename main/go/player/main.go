// Command player plays a GC Lab workload on the real runtime. It reads the plan on stdin, leaves gctrace
// to stderr, and prints progress and its result on stdout, as one JSON object a line.
package main

import (
	"encoding/json"
	"log"
	"math"
	"math/rand"
	"os"
	"runtime"
	"runtime/metrics"
	"sync"
	"time"
)

type report struct {
	Done            float64 `json:"done"`
	WallSeconds     float64 `json:"wallSeconds"`
	AllocatedBytes  float64 `json:"allocatedBytes"`
	PeakHeapBytes   float64 `json:"peakHeapBytes"`
	PeakMemoryBytes float64 `json:"peakMemoryBytes"`
	WarmUpCycles    uint64  `json:"warmUpCycles"`
	OutOfMemory     bool    `json:"outOfMemory"`
	// Only the last report has these. Each of Gogcs is a count of cycles, and the GOGC that was set after so many.
	Gogcs     [][2]int64 `json:"gogcs"`
	Latencies *latencies `json:"latencies"`
}

type player struct {
	plan      Plan
	pools     []*sync.Pool
	workers   []*worker
	report    report
	caller    sync.Mutex
	start     time.Time
	looked    time.Time
	samples   []metrics.Sample
	output    *json.Encoder
	running   sync.WaitGroup
	waiting   crowd
	latencies latencies
	gogcs     [][2]int64
}

// look samples memory, and ends the program as a container would.
func (p *player) look(now float64) {
	metrics.Read(p.samples)
	memory := float64(p.samples[0].Value.Uint64() - p.samples[1].Value.Uint64())
	p.report.PeakMemoryBytes = math.Max(p.report.PeakMemoryBytes, memory)
	p.report.PeakHeapBytes = math.Max(p.report.PeakHeapBytes, float64(p.samples[2].Value.Uint64()))
	p.noteGogc()
	done := now / p.plan.end()
	p.report.OutOfMemory = memory-float64(p.plan.Ballast) > p.plan.ContainerMemory
	p.looked = time.Now()
	if p.report.OutOfMemory {
		p.report.Gogcs = p.gogcs
	}
	if done >= p.report.Done+0.01 || p.report.OutOfMemory {
		p.report.Done = done
		p.print()
	}
	if p.report.OutOfMemory {
		os.Exit(0)
	}
}

func (p *player) noteGogc() {
	// Go tells it from 1.21.
	if p.samples[4].Value.Kind() == metrics.KindBad {
		return
	}
	gogc := int64(p.samples[4].Value.Uint64())
	if len(p.gogcs) == 0 || p.gogcs[len(p.gogcs)-1][1] != gogc {
		p.gogcs = append(p.gogcs, [2]int64{int64(p.samples[3].Value.Uint64()), gogc})
	}
}

func (p *player) print() {
	p.report.WallSeconds = time.Since(p.start).Seconds()
	p.report.AllocatedBytes = float64(p.plan.Ballast)
	for _, w := range p.workers {
		p.report.AllocatedBytes += w.allocated
	}
	p.output.Encode(&p.report)
}

// collect gives each call a cycle of its own, as one goroutine calling in turn would.
func (p *player) collect() {
	p.caller.Lock()
	defer p.caller.Unlock()
	runtime.GC()
}

func (p *player) tick(now float64) {
	for calls := &p.plan.ForceGcAt; len(*calls) > 0 && (*calls)[0] <= now+1e-9; *calls = (*calls)[1:] {
		p.running.Add(1)
		go func() { defer p.running.Done(); p.collect() }()
	}
	if time.Since(p.looked) > 10*time.Millisecond {
		p.look(now)
	}
}

func (p *player) enter(segment *Segment) {
	if segment.Procs > 0 {
		runtime.GOMAXPROCS(segment.Procs)
	} else {
		runtime.GOMAXPROCS(len(p.workers))
	}
	p.waiting.resize(segment.Goroutines, segment.StackSize)
}

func (p *player) play(segment *Segment) {
	p.enter(segment)
	for _, w := range p.workers[1:] {
		p.running.Add(1)
		go func(w *worker) { defer p.running.Done(); w.play(segment, func(float64) {}) }(w)
	}
	p.workers[0].play(segment, p.tick)
	p.running.Wait()
	if segment.EndsWarmUp {
		metrics.Read(p.samples)
		p.report = report{Done: p.report.Done, WarmUpCycles: p.samples[3].Value.Uint64()}
		p.start = time.Now()
		for _, w := range p.workers {
			w.allocated = 0
		}
	}
}

func main() {
	p := player{output: json.NewEncoder(os.Stdout), waiting: crowd{leave: make(chan struct{})}}
	if len(os.Args) > 1 && os.Args[1] == "probe" {
		p.output.Encode(probe())
		return
	}
	if len(os.Args) > 1 && os.Args[1] == "client" {
		if err := runClient(); err != nil {
			log.Fatal(err)
		}
		return
	}
	if err := json.NewDecoder(os.Stdin).Decode(&p.plan); err != nil {
		log.Fatal("reading the plan: ", err)
	}
	for _, name := range []string{"/memory/classes/total:bytes", "/memory/classes/heap/released:bytes",
		"/memory/classes/heap/objects:bytes", "/gc/cycles/total:gc-cycles", "/gc/gogc:percent"} {
		p.samples = append(p.samples, metrics.Sample{Name: name})
	}
	for _, shapes := range p.plan.Mixes {
		for i := range shapes {
			shapes[i].makeType()
		}
	}
	p.pools = make([]*sync.Pool, len(p.plan.Sites))
	for i, site := range p.plan.Sites {
		if site.Pooled {
			p.pools[i] = new(sync.Pool)
		}
	}
	for procs := runtime.GOMAXPROCS(0); len(p.workers) < procs; {
		random := rand.New(rand.NewSource(int64(len(p.workers))))
		p.workers = append(p.workers, &worker{player: &p, share: 1 / float64(procs), random: random, sites: make([]site, len(p.plan.Sites))})
	}
	timeSpinning()

	// Without a write, the linker would drop the array.
	globals[len(os.Args)%len(globals)] = new(byte)
	p.start = time.Now()
	ballast := make([]byte, p.plan.Ballast)
	for rest := p.plan.Segments; len(rest) > 0; {
		served := 0
		for served < len(rest) && rest[served].Requests != nil {
			served++
		}
		if served == 0 {
			p.play(&rest[0])
			served++
		} else if err := p.serve(rest[:served]); err != nil {
			panic("the client of the requests failed: " + err.Error())
		}
		rest = rest[served:]
	}
	p.look(p.plan.end())
	p.report.Latencies, p.report.Gogcs = &p.latencies, p.gogcs
	p.print()
	runtime.KeepAlive(ballast)
}
