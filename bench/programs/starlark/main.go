// Command starlark loads a graph of build targets into the Starlark interpreter, then runs a script
// over parts of it again and again.
package main

import (
	"log"
	"math/rand"

	"go.starlark.net/starlark"
	"go.starlark.net/syntax"
)

const (
	targets = 40000
	plans   = 90
)

const graph = `
def target(i):
    return {
        "name": "//pkg%d:lib%d" % (i // 20, i),
        "srcs": ["file%d_%d.c" % (i, n) for n in range(1 + i % 5)],
        "deps": [(i * 7919 + n * 104729) % count for n in range(i % 4)],
    }

targets = [target(i) for i in range(count)]
`

const plan = `
flags = ["-DFEATURE_%d_ENABLED=1" % n for n in range(40)]

def actions(target):
    includes = ["-I" + targets[d]["name"].split(":")[0][2:] for d in target["deps"]]
    return [
        {"out": src.replace(".c", ".o"), "command": " ".join(["cc", "-c", src] + flags + includes)}
        for src in target["srcs"]
    ]

steps = sorted([a for t in targets[first:first + 500] for a in actions(t)], key = lambda a: a["out"])
`

func run(name, script string, given starlark.StringDict) starlark.StringDict {
	globals, err := starlark.ExecFileOptions(&syntax.FileOptions{}, &starlark.Thread{Name: name}, name, script, given)
	if err != nil {
		log.Fatal(err)
	}
	return globals
}

func main() {
	loaded := run("graph.star", graph, starlark.StringDict{"count": starlark.MakeInt(targets)})
	random := rand.New(rand.NewSource(1))
	for range plans {
		given := starlark.StringDict{"targets": loaded["targets"], "first": starlark.MakeInt(random.Intn(targets))}
		if run("plan.star", plan, given)["steps"].(*starlark.List).Len() == 0 {
			log.Fatal("empty plan")
		}
	}
}
