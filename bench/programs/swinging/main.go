// Command swinging lets a backlog of jobs build up and drain six times, so that its live heap swings
// between about 20 and 120 MiB.
package main

import "math/rand"

const (
	swings = 6
	low    = 15000 // jobs, about 20 MiB
	high   = 90000 // jobs, about 120 MiB
	churn  = 2     // jobs replaced for each one that the backlog gains or loses
)

type job struct {
	payload []byte
}

func main() {
	random := rand.New(rand.NewSource(1))
	newJob := func() *job { return &job{payload: make([]byte, 256+random.Intn(1792))} }
	backlog := []*job{newJob()}
	work := func() {
		for range churn {
			backlog[random.Intn(len(backlog))] = newJob()
		}
	}
	for range swings {
		for len(backlog) < high {
			backlog = append(backlog, newJob())
			work()
		}
		for len(backlog) > low {
			backlog[len(backlog)-1] = nil
			backlog = backlog[:len(backlog)-1]
			work()
		}
		for range low {
			work()
			work()
		}
	}
}
