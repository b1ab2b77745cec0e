//go:build unix

// Command mapped keeps 150 MiB of mapped memory resident, half anonymous and half a file, and copies
// records from it into a 40 MiB heap. The Go runtime does not count the mappings, but RSS does.
package main

import (
	"bytes"
	"log"
	"math/rand"
	"os"
	"syscall"
)

const (
	regionSize = 75 << 20
	records    = 60000
	updates    = 3000000
)

type record struct {
	data []byte
}

var table [records]*record

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// resident maps a region and writes to every page of it.
func resident(descriptor, flags int) []byte {
	region, err := syscall.Mmap(descriptor, 0, regionSize, syscall.PROT_READ|syscall.PROT_WRITE, flags)
	check(err)
	for at, page := 0, os.Getpagesize(); at < len(region); at += page {
		region[at] = 1
	}
	return region
}

func main() {
	file, err := os.CreateTemp("", "mapped")
	check(err)
	defer file.Close()
	check(os.Remove(file.Name())) // now, so that even a killed run leaves nothing behind
	check(file.Truncate(regionSize))
	regions := [][]byte{
		resident(-1, syscall.MAP_ANON|syscall.MAP_PRIVATE),
		resident(int(file.Fd()), syscall.MAP_SHARED),
	}

	random := rand.New(rand.NewSource(1))
	for i := range updates {
		size := 128 + random.Intn(896)
		at := random.Intn(regionSize - size)
		table[random.Intn(records)] = &record{data: bytes.Clone(regions[i%2][at : at+size])}
	}
}
