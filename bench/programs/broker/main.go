// Command broker embeds a NATS server that retains the latest messages in a memory stream, while
// in-process clients publish to it and subscribe.
package main

import (
	"fmt"
	"log"
	"math/rand"
	"os"
	"sync"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

const (
	regions  = 4
	messages = 24000 // for each region
	window   = 100   // messages in flight for each region
	retained = 32 << 20
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func main() {
	folder := must(os.MkdirTemp("", "broker"))
	defer os.RemoveAll(folder)
	broker := must(server.NewServer(&server.Options{
		Host: "127.0.0.1", DontListen: true, NoLog: true, NoSigs: true,
		JetStream: true, JetStreamMaxMemory: 2 * retained, StoreDir: folder,
	}))
	broker.Start()
	defer broker.Shutdown()
	if !broker.ReadyForConnections(time.Minute) {
		log.Fatal("the server did not start")
	}
	connect := func() *nats.Conn { return must(nats.Connect("", nats.InProcessServer(broker))) }

	admin := connect()
	defer admin.Close()
	must(must(admin.JetStream()).AddStream(&nats.StreamConfig{
		Name: "readings", Subjects: []string{"readings.>"}, Storage: nats.MemoryStorage, MaxBytes: retained,
	}))

	var running sync.WaitGroup
	for region := range regions {
		running.Go(func() {
			publisher, subscriber := connect(), connect()
			defer publisher.Close()
			defer subscriber.Close()
			inbox := must(subscriber.SubscribeSync(fmt.Sprintf("readings.%d.*", region)))
			check(subscriber.Flush())
			stream := must(publisher.JetStream())
			random := rand.New(rand.NewSource(int64(region)))
			for range messages / window {
				for range window {
					payload := make([]byte, 100+random.Intn(4000))
					random.Read(payload)
					must(stream.PublishAsync(fmt.Sprintf("readings.%d.%d", region, random.Intn(2000)), payload))
				}
				for range window {
					must(inbox.NextMsg(time.Minute))
				}
				<-stream.PublishAsyncComplete()
			}
		})
	}
	running.Wait()
}
