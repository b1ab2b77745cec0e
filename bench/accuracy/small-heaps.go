//go:build ignore

// Does a fixed amount of one kind of work on every processor, with next to nothing live, and prints how long that took.
package main

import (
	"bytes"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/rand"
	"encoding/json"
	"fmt"
	"go/parser"
	"go/token"
	"os"
	"runtime"
	"strings"
	"sync"
	"text/template"
	"time"
)

type node struct {
	links [4]*node
	rest  [96]byte
}

// allocating makes 4 KiB of garbage, and then computes for so many steps.
func allocating(small bool, steps int) func() any {
	return func() (last any) {
		for i := 0; small && i < 32; i++ {
			last = new(node)
		}
		if !small {
			last = new([4096]byte)
		}
		state := uint64(steps)
		for i := 0; i < steps; i++ {
			state = state*6364136223846793005 + 1
		}
		if state == 1 {
			return nil
		}
		return last
	}
}

func main() {
	key, _ := ecdsa.GenerateKey(elliptic.P256(), rand.Reader)
	order := []byte(`{"id":7,"items":[` + strings.Repeat(`{"name":"tea","count":2,"tags":["a","b"]},`, 20) + `{}]}`)
	source := "package p\n" + strings.Repeat("func f(a, b int) int { if a > b { return a * 2 }; return b }\n", 20)
	page := template.Must(template.New("").Parse(`{{range .}}<li>{{printf "%q" .}}</li>{{end}}`))
	works := map[string]struct {
		times int
		once  func() any
	}{
		"128B":           {400_000, allocating(true, 0)},
		"4KiB":           {900_000, allocating(false, 0)},
		"128B-computing": {250_000, allocating(true, 1000)},
		"4KiB-computing": {400_000, allocating(false, 1000)},
		"signing":        {20_000, func() any { signed, _ := ecdsa.SignASN1(rand.Reader, key, order[:32]); return signed }},
		"json":           {25_000, func() (value any) { json.Unmarshal(order, &value); return value }},
		"parsing":        {12_000, func() any { file, _ := parser.ParseFile(token.NewFileSet(), "", source, 0); return file }},
		"templates": {30_000, func() any {
			var out bytes.Buffer
			page.Execute(&out, strings.Fields(source[:100]))
			return &out
		}},
	}
	work, start := works[os.Args[1]], time.Now()
	var running sync.WaitGroup
	for range runtime.GOMAXPROCS(0) {
		running.Go(func() {
			for range work.times {
				runtime.KeepAlive(work.once())
			}
		})
	}
	running.Wait()
	fmt.Println(time.Since(start).Seconds())
}
