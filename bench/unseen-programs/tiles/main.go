// Command tiles is a mostly idle map service behind chi. It scales parts of a raster to PNG tiles with
// x/image, for its own viewers, which call it over loopback at a fixed rate.
package main

import (
	"fmt"
	"image"
	"image/png"
	"io"
	"log"
	"math/rand"
	"net/http"
	"net/http/httptest"
	"strconv"
	"sync"
	"time"

	"github.com/go-chi/chi/v5"
	"golang.org/x/image/draw"
)

const (
	side     = 3400 // of the raster, in pixels
	viewers  = 4
	requests = 220 // for each viewer
	interval = 16 * time.Millisecond
)

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	raster := image.NewRGBA(image.Rect(0, 0, side, side))
	for y := range side {
		row := raster.Pix[y*raster.Stride:][:raster.Stride]
		for x := 0; x < len(row); x += 4 {
			row[x], row[x+1], row[x+2], row[x+3] = byte(x/160*9), byte(y/40*7), 120, 255
		}
	}
	router := chi.NewRouter()
	router.Get("/{size}/{x}/{y}", func(response http.ResponseWriter, request *http.Request) {
		number := func(name string) int {
			value, err := strconv.Atoi(chi.URLParam(request, name))
			check(err)
			return value
		}
		x, y, size := number("x"), number("y"), number("size")
		tile := image.NewRGBA(image.Rect(0, 0, size, size))
		draw.NearestNeighbor.Scale(tile, tile.Rect, raster, image.Rect(x, y, x+256, y+256), draw.Src, nil)
		check((&png.Encoder{CompressionLevel: png.BestSpeed}).Encode(response, tile))
	})
	server := httptest.NewServer(router)
	defer server.Close()

	start := time.Now()
	var running sync.WaitGroup
	for id := range viewers {
		running.Go(func() {
			random := rand.New(rand.NewSource(int64(id)))
			for i := range requests {
				time.Sleep(time.Until(start.Add(time.Duration(i*viewers+id) * interval / viewers)))
				path := fmt.Sprintf("/%d/%d/%d", 64<<random.Intn(2), random.Intn(side-256), random.Intn(side-256))
				response, err := server.Client().Get(server.URL + path)
				check(err)
				_, err = io.ReadAll(response.Body)
				check(err)
				check(response.Body.Close())
				if response.StatusCode != http.StatusOK {
					log.Fatal(response.Status)
				}
			}
		})
	}
	running.Wait()
}
