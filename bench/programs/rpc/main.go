// Command rpc is a gRPC profile service, with its own clients calling it over loopback at a fixed rate.
package main

import (
	"context"
	"fmt"
	"log"
	"math/rand"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"
	"google.golang.org/protobuf/types/known/structpb"
)

const (
	users    = 900
	clients  = 8
	requests = 500 // for each client
	interval = 8 * time.Millisecond
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func profile(user int, random *rand.Rand) *structpb.Struct {
	visits := make([]any, 2+random.Intn(8))
	for i := range visits {
		visits[i] = map[string]any{"path": fmt.Sprint("/item/", random.Int31()), "seconds": random.Intn(300)}
	}
	avatar := make([]byte, 2000+random.Intn(36000))
	random.Read(avatar)
	return must(structpb.NewStruct(map[string]any{"user": user, "avatar": avatar, "visits": visits}))
}

func main() {
	profiles := make([]atomic.Pointer[structpb.Struct], users)
	seed := rand.New(rand.NewSource(0))
	for user := range profiles {
		profiles[user].Store(profile(user, seed))
	}
	swap := func(_ any, _ context.Context, decode func(any) error, _ grpc.UnaryServerInterceptor) (any, error) {
		next := new(structpb.Struct)
		if err := decode(next); err != nil {
			return nil, err
		}
		return profiles[int(next.Fields["user"].GetNumberValue())].Swap(next), nil
	}
	server := grpc.NewServer()
	server.RegisterService(&grpc.ServiceDesc{ServiceName: "Profiles", Methods: []grpc.MethodDesc{{MethodName: "Swap", Handler: swap}}}, nil)
	listener := must(net.Listen("tcp", "127.0.0.1:0"))
	go server.Serve(listener)
	defer server.Stop()

	connection := must(grpc.NewClient("passthrough:///"+listener.Addr().String(),
		grpc.WithNoProxy(), grpc.WithTransportCredentials(insecure.NewCredentials())))
	defer connection.Close()
	start := time.Now()
	var running sync.WaitGroup
	for id := range clients {
		running.Go(func() {
			random := rand.New(rand.NewSource(int64(id + 1)))
			for i := range requests {
				time.Sleep(time.Until(start.Add(time.Duration(i) * interval)))
				next := profile(random.Intn(users), random)
				if err := connection.Invoke(context.Background(), "/Profiles/Swap", next, new(structpb.Struct)); err != nil {
					log.Fatal(err)
				}
			}
		})
	}
	running.Wait()
}
