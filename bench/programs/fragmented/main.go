// Command fragmented fills one size class after another and keeps a rare survivor from each batch.
// The survivors pin nearly empty spans, so HeapInuse stands far above HeapAlloc.
package main

import (
	"math/rand"
	"runtime"
)

const (
	batchBytes = 16 << 20
	batches    = 10      // for each size
	spacing    = 8 << 10 // bytes allocated for each survivor, on average
)

var sizes = []int{48, 64, 80, 96, 112, 128, 160, 192, 224, 256}

func main() {
	random := rand.New(rand.NewSource(1))
	survivors := make([][][]byte, len(sizes))
	for class, size := range sizes {
		for range batches {
			batch := make([][]byte, batchBytes/size)
			for i := range batch {
				batch[i] = make([]byte, size)
				batch[i][0] = byte(random.Int())
			}
			// The last batch's survivors stay for good, and no later size can use the space around them.
			kept := make([][]byte, batchBytes/spacing)
			for i := range kept {
				kept[i] = batch[random.Intn(len(batch))]
			}
			survivors[class] = kept
		}
	}
	runtime.KeepAlive(survivors)
}
