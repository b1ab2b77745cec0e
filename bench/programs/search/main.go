// Command search builds an in-memory bleve index of generated articles, then queries it.
package main

import (
	"fmt"
	"log"
	"math/rand"
	"strings"

	"github.com/blevesearch/bleve/v2"
	"github.com/blevesearch/bleve/v2/index/scorch"
)

const (
	batches   = 20
	batchSize = 200
	queries   = 650
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	vocabulary := rand.NewZipf(rand.New(rand.NewSource(1)), 1.1, 20, 30000)
	words := func(count int) string {
		var text strings.Builder
		for range count {
			fmt.Fprintf(&text, "w%x ", vocabulary.Uint64())
		}
		return text.String()
	}

	// Without a path, scorch keeps its segments in memory.
	index, err := bleve.NewUsing("", bleve.NewIndexMapping(), scorch.Name, scorch.Name, nil)
	check(err)
	for number := range batches {
		batch := index.NewBatch()
		for i := range batchSize {
			check(batch.Index(fmt.Sprint(number, "-", i), map[string]string{"title": words(6), "body": words(80)}))
		}
		check(index.Batch(batch))
	}

	found := uint64(0)
	for i := range queries {
		request := bleve.NewSearchRequestOptions(bleve.NewMatchQuery(words(3)), 50, 0, false)
		request.Fields = []string{"title", "body"}
		if i%10 == 0 {
			request.Highlight = bleve.NewHighlight()
		}
		result, err := index.Search(request)
		check(err)
		found += result.Total
	}
	if found == 0 {
		log.Fatal("no query matched")
	}
	check(index.Close())
}
