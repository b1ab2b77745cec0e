// Command routes holds a road grid in a gonum graph and plans deliveries across it with A*, while
// traffic reports change the cost of its roads.
package main

import (
	"log"
	"math"
	"math/rand"

	"gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/graph/simple"
)

const (
	side       = 300 // junctions
	reach      = 70  // the farthest delivery, in junctions along each axis
	deliveries = 420
	reports    = 60 // before each delivery
)

func junction(x, y int) simple.Node { return simple.Node(y*side + x) }

func blocks(from, to graph.Node) float64 {
	return math.Abs(float64(from.ID()%side-to.ID()%side)) + math.Abs(float64(from.ID()/side-to.ID()/side))
}

func main() {
	random := rand.New(rand.NewSource(1))
	roads := simple.NewWeightedUndirectedGraph(0, math.Inf(1))
	report := func(x, y int) {
		for _, next := range []simple.Node{junction(x+1, y), junction(x, y+1)} {
			roads.SetWeightedEdge(roads.NewWeightedEdge(junction(x, y), next, 1+random.ExpFloat64()))
		}
	}
	for y := range side - 1 {
		for x := range side - 1 {
			report(x, y)
		}
	}
	for range deliveries {
		for range reports {
			report(random.Intn(side-1), random.Intn(side-1))
		}
		x, y := random.Intn(side-reach), random.Intn(side-reach)
		to := junction(x+random.Intn(reach), y+random.Intn(reach))
		tree, _ := path.AStar(junction(x, y), to, roads, blocks)
		if route, _ := tree.To(to.ID()); len(route) == 0 {
			log.Fatal("no route found")
		}
	}
}
