// This file is laid over each program that `npm run accuracy -- evidence` builds. It serves what a service usually
// does, on loopback, and writes its address to the file that OBSERVED names.
package main

import (
	_ "expvar"
	observednet "net"
	observedhttp "net/http"
	_ "net/http/pprof"
	observedos "os"

	"github.com/prometheus/client_golang/prometheus/promhttp"
)

func init() {
	file := observedos.Getenv("OBSERVED")
	if file == "" {
		return
	}
	listener, err := observednet.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		panic(err)
	}
	observedhttp.Handle("/metrics", promhttp.Handler())
	go observedhttp.Serve(listener, nil)
	if err := observedos.WriteFile(file, []byte(listener.Addr().String()), 0o600); err != nil {
		panic(err)
	}
}
