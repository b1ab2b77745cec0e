// Command markdown renders generated pages with goldmark, as a wiki would, and keeps the most recent
// results in a cache.
package main

import (
	"bytes"
	"fmt"
	"log"
	"math/rand"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/parser"
)

const (
	pages    = 20000
	cached   = 2500
	requests = 4600
)

type rendering struct {
	source, html []byte
}

func source(page int) []byte {
	random := rand.New(rand.NewSource(int64(page)))
	var text bytes.Buffer
	for section := 4 + random.Intn(16); section > 0; section-- {
		fmt.Fprintf(&text, "## Release %d\n\n", random.Intn(1000))
		for line := 2 + random.Intn(5); line > 0; line-- {
			fmt.Fprintf(&text, "The *limit* of `pool%d` is now **%d**, as [this page](/wiki/%d) explains.\n",
				random.Intn(50), random.Intn(9000), random.Intn(pages))
		}
		text.WriteString("\n")
		switch random.Intn(3) {
		case 0:
			fmt.Fprintf(&text, "| host | load |\n|---|--:|\n| east | %d |\n| west | %d |\n\n", random.Intn(99), random.Intn(99))
		case 1:
			fmt.Fprintf(&text, "- [x] drain node %d\n- [ ] restart it\n  - ~~twice~~ once\n\n", random.Intn(99))
		case 2:
			fmt.Fprintf(&text, "```sh\ndeploy --build %x\n```\n\n", random.Int63())
		}
	}
	return text.Bytes()
}

func main() {
	renderer := goldmark.New(goldmark.WithExtensions(extension.GFM), goldmark.WithParserOptions(parser.WithAutoHeadingID()))
	random := rand.New(rand.NewSource(1))
	cache := map[int]rendering{}
	var order []int // oldest first
	for range requests {
		page := random.Intn(1 + random.Intn(pages)) // low numbers are popular
		if _, found := cache[page]; found {
			continue
		}
		text := source(page)
		var html bytes.Buffer
		if err := renderer.Convert(text, &html); err != nil {
			log.Fatal(err)
		}
		cache[page] = rendering{text, html.Bytes()}
		order = append(order, page)
		if len(order) > cached {
			delete(cache, order[0])
			order = order[1:]
		}
	}
}
