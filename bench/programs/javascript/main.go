// Command javascript runs a shop's order handler in two goja runtimes at once, each of which keeps its
// latest orders.
package main

import (
	"log"
	"math/rand"
	"sync"

	"github.com/dop251/goja"
)

const (
	runtimes = 2
	orders   = 10000 // for each runtime
)

const script = `
const layout = "<p>Thank you for your order.</p><pre>{receipt}</pre>" + "<p>Terms and conditions apply.</p>".repeat(260);
const recent = new Array(3600);

function handle(id) {
	const lines = Array.from({ length: 1 + Math.floor(Math.random() * 6) }, () => ({
		sku: "sku-" + Math.floor(Math.random() * 1e6).toString(36),
		cents: Math.floor(Math.random() * 9000),
	}));
	const order = JSON.parse(JSON.stringify({ id, customer: "customer-" + (id % 977), lines }));
	order.total = order.lines.reduce((sum, line) => sum + line.cents, 0);
	recent[id % recent.length] = order;
	const receipt = order.lines.map((line) => line.sku.toUpperCase().padEnd(72, ".") + line.cents / 100).join("\n");
	return layout.replace("{receipt}", receipt);
}
`

func serve(seed int64) {
	vm := goja.New()
	vm.SetRandSource(rand.New(rand.NewSource(seed)).Float64)
	if _, err := vm.RunString(script); err != nil {
		log.Fatal(err)
	}
	handle, _ := goja.AssertFunction(vm.Get("handle"))
	for id := range orders {
		if _, err := handle(goja.Undefined(), vm.ToValue(id)); err != nil {
			log.Fatal(err)
		}
	}
}

func main() {
	var running sync.WaitGroup
	for seed := range int64(runtimes) {
		running.Go(func() { serve(seed) })
	}
	running.Wait()
}
