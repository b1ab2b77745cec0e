// Command admission decodes YAML manifests on two workers and checks each against CEL rules, which also
// see the version that it replaces.
package main

import (
	"fmt"
	"log"
	"math/rand"
	"sync"

	"github.com/google/cel-go/cel"
	"go.yaml.in/yaml/v3"
)

const (
	workers = 2
	objects = 4500  // for each worker
	updates = 15000 // for each worker
)

var rules = []string{
	`object.containers.all(c, c.image.startsWith('team/') && c.limits.memory <= 4000)`,
	`object.containers.all(c, c.env.map(e, e.name).filter(n, n.endsWith('_KEY')).size() == 0)`,
	`old == null || object.replicas <= 4 * old.replicas`,
}

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func manifest(id int, random *rand.Rand) []byte {
	text := fmt.Appendf(nil, "name: app-%d\nreplicas: %d\ncontainers:\n", id, 1+random.Intn(12))
	for range 1 + random.Intn(3) {
		text = fmt.Appendf(text, "- image: team/%x\n  limits: {cpu: 2, memory: %d}\n  env:\n", random.Int63(), random.Intn(4200))
		for i := range 1 + random.Intn(6) {
			text = fmt.Appendf(text, "  - {name: OPTION_%d, value: v%x}\n", i, random.Int63())
		}
	}
	return text
}

func main() {
	env := must(cel.NewEnv(cel.Variable("object", cel.DynType), cel.Variable("old", cel.DynType)))
	var programs []cel.Program
	for _, rule := range rules {
		tree, issues := env.Compile(rule)
		programs = append(programs, must(env.Program(must(tree, issues.Err()))))
	}
	var running sync.WaitGroup
	for worker := range workers {
		running.Go(func() {
			random := rand.New(rand.NewSource(int64(worker)))
			stored := make([]any, objects)
			for update := range updates {
				id := update % objects
				var object any
				if err := yaml.Unmarshal(manifest(id, random), &object); err != nil {
					log.Fatal(err)
				}
				allowed := true
				for _, program := range programs {
					verdict, _, err := program.Eval(map[string]any{"object": object, "old": stored[id]})
					allowed = must(verdict, err).Value() == true && allowed
				}
				if allowed {
					stored[id] = object
				}
			}
		})
	}
	running.Wait()
}
