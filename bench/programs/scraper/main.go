// Command scraper parses generated catalogue pages with goquery on two workers and collects the
// products that they list, keeping the latest documents for a second look.
package main

import (
	"bytes"
	"fmt"
	"log"
	"math/rand"
	"sync"

	"github.com/PuerkitoBio/goquery"
)

const (
	workers = 2
	pages   = 160 // for each worker
	kept    = 9
)

type product struct {
	name, price string
	tags        []string
}

func page(random *rand.Rand) *bytes.Buffer {
	html := bytes.NewBufferString("<!doctype html><title>Catalogue</title><main><ul>")
	for range 20 + int(random.ExpFloat64()*300) {
		id := random.Intn(400000)
		fmt.Fprintf(html, `<li class="product"><a href="/product/%d"><img src="/%x.png" alt="">Model %d</a>`, id, id, id)
		fmt.Fprintf(html, `<p>Ships in <b>%d</b> days &amp; costs <span class="price">%d.99</span></p>`, random.Intn(9), random.Intn(500))
		for range random.Intn(4) {
			fmt.Fprintf(html, `<em class="tag">range-%d</em>`, random.Intn(80))
		}
	}
	fmt.Fprintf(html, "</ul></main><script>%s</script>", bytes.Repeat([]byte("track(window.location);"), random.Intn(10000)))
	return html
}

func main() {
	var lock sync.Mutex
	products := map[string]product{}
	var running sync.WaitGroup
	for id := range workers {
		running.Go(func() {
			random := rand.New(rand.NewSource(int64(id)))
			var latest [kept]*goquery.Document
			for number := range pages {
				document, err := goquery.NewDocumentFromReader(page(random))
				if err != nil {
					log.Fatal(err)
				}
				latest[number%kept] = document
				for _, item := range document.Find("main li.product").EachIter() {
					link := item.Find("a[href]")
					tags := item.Find(".tag").Map(func(_ int, tag *goquery.Selection) string { return tag.Text() })
					found := product{link.Text(), item.Find("p > .price").Text(), tags}
					lock.Lock()
					products[link.AttrOr("href", "")] = found
					lock.Unlock()
				}
			}
			for _, document := range latest {
				if document.Find("title").Text() != "Catalogue" {
					log.Fatal("unexpected title")
				}
			}
		})
	}
	running.Wait()
	if len(products) == 0 {
		log.Fatal("no products found")
	}
}
