// Command httpcache is a JSON store behind net/http, with its own clients calling it over loopback
// at a fixed rate. It stands for a service in the accuracy corpus.
package main

import (
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"log"
	"math/rand"
	"net/http"
	"net/http/httptest"
	"sync"
	"time"
)

const (
	keys     = 20000
	clients  = 8
	requests = 5000 // for each client
	interval = 1500 * time.Microsecond
)

func document(random *rand.Rand) map[string]any {
	items := make([]any, 2+random.Intn(6))
	for i := range items {
		items[i] = map[string]any{"sku": fmt.Sprint("sku-", random.Int63()), "count": random.Intn(9)}
	}
	return map[string]any{"customer": fmt.Sprint("customer-", random.Int63()), "items": items}
}

func main() {
	var store sync.Map
	seed := rand.New(rand.NewSource(0))
	for key := 0; key < keys; key++ {
		store.Store(fmt.Sprint("/", key), document(seed))
	}
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		var next map[string]any
		if err := json.NewDecoder(r.Body).Decode(&next); err != nil {
			http.Error(w, err.Error(), http.StatusBadRequest)
			return
		}
		previous, _ := store.Load(r.URL.Path)
		store.Store(r.URL.Path, next)
		json.NewEncoder(w).Encode(previous)
	}))
	defer server.Close()

	client := &http.Client{Transport: &http.Transport{MaxIdleConnsPerHost: clients}}
	start := time.Now()
	var running sync.WaitGroup
	for id := 1; id <= clients; id++ {
		running.Add(1)
		go func(random *rand.Rand) {
			defer running.Done()
			for i := 0; i < requests; i++ {
				time.Sleep(time.Until(start.Add(time.Duration(i) * interval)))
				body, _ := json.Marshal(document(random))
				url := fmt.Sprint(server.URL, "/", random.Intn(keys))
				response, err := client.Post(url, "application/json", bytes.NewReader(body))
				if err != nil {
					log.Fatal(err)
				}
				io.Copy(io.Discard, response.Body)
				response.Body.Close()
			}
		}(rand.New(rand.NewSource(int64(id))))
	}
	running.Wait()
}
