// Command keyvalue writes records to a Pebble store on an in-memory file system, then reads them back.
// Built without cgo, Pebble keeps its memtables and block cache on the Go heap.
package main

import (
	"fmt"
	"log"
	"math/rand"

	"github.com/cockroachdb/pebble/v2"
	"github.com/cockroachdb/pebble/v2/vfs"
)

const (
	keys      = 100000
	writes    = 330000
	batchSize = 500
	reads     = 110000
)

// quiet drops Pebble's progress messages and keeps its errors.
type quiet struct{ pebble.Logger }

func (quiet) Infof(string, ...any) {}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func key(number int) []byte {
	return fmt.Appendf(nil, "account/%08d", number*7919%keys)
}

func main() {
	store, err := pebble.Open("store", &pebble.Options{FS: vfs.NewMem(), CacheSize: 16 << 20, Logger: quiet{pebble.DefaultLogger}})
	check(err)
	random := rand.New(rand.NewSource(1))
	for first := 0; first < writes; first += batchSize {
		batch := store.NewBatch()
		for i := range batchSize {
			value := make([]byte, 64+random.Intn(256))
			random.Read(value)
			check(batch.Set(key(first+i), value, nil))
		}
		check(batch.Commit(pebble.NoSync))
		check(batch.Close())
	}
	for range reads {
		_, value, err := store.Get(key(random.Intn(keys)))
		check(err)
		check(value.Close())
	}
	check(store.Close())
}
