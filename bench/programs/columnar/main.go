// Command columnar writes days of generated trips as Parquet files with parquet-go, then reads each
// file back and totals its fares by zone.
package main

import (
	"bytes"
	"fmt"
	"log"
	"math/rand"

	"github.com/parquet-go/parquet-go"
)

const days = 10

type trip struct {
	ID    string  `parquet:"id"`
	Zone  string  `parquet:"zone,dict"`
	Start int64   `parquet:"start,delta"`
	Fare  float64 `parquet:"fare"`
	Stops []int32 `parquet:"stops,list"`
}

func export(random *rand.Rand) []byte {
	trips := make([]trip, 50000+random.Intn(80000))
	for i := range trips {
		trips[i] = trip{
			ID:    fmt.Sprintf("trip-%x", random.Int63()),
			Zone:  fmt.Sprint("zone-", random.Intn(260)),
			Start: int64(i*500 + random.Intn(500)),
			Fare:  3 + random.ExpFloat64()*12,
		}
		for range random.Intn(6) {
			trips[i].Stops = append(trips[i].Stops, random.Int31n(5000))
		}
	}
	var file bytes.Buffer
	if err := parquet.Write(&file, trips, parquet.Compression(&parquet.Snappy), parquet.MaxRowsPerRowGroup(50000)); err != nil {
		log.Fatal(err)
	}
	return file.Bytes()
}

func main() {
	random := rand.New(rand.NewSource(1))
	fares := map[string]float64{}
	for range days {
		file := export(random)
		trips, err := parquet.Read[trip](bytes.NewReader(file), int64(len(file)))
		if err != nil {
			log.Fatal(err)
		}
		for _, trip := range trips {
			fares[trip.Zone] += trip.Fare
		}
	}
	if len(fares) == 0 {
		log.Fatal("no trips read")
	}
}
