// Command scheduler moves tasks between nodes in go-memdb transactions, and audits each round against
// the snapshot taken before it.
package main

import (
	"fmt"
	"log"
	"math/rand"

	"github.com/hashicorp/go-memdb"
)

const (
	tasks        = 11000
	nodes        = 500
	rounds       = 10
	transactions = 550 // in each round
	moves        = 10  // in each transaction
)

type task struct {
	ID, Node, Job string
	Spec          []byte
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func count(db *memdb.MemDB) (total int) {
	for node := range nodes {
		rows, err := db.Txn(false).Get("tasks", "node", fmt.Sprint("node-", node))
		check(err)
		for rows.Next() != nil {
			total++
		}
	}
	return total
}

func main() {
	indexes := map[string]*memdb.IndexSchema{}
	for name, field := range map[string]string{"id": "ID", "node": "Node", "job": "Job"} {
		indexes[name] = &memdb.IndexSchema{Name: name, Unique: name == "id", Indexer: &memdb.StringFieldIndex{Field: field}}
	}
	db, err := memdb.NewMemDB(&memdb.DBSchema{Tables: map[string]*memdb.TableSchema{"tasks": {Name: "tasks", Indexes: indexes}}})
	check(err)

	random := rand.New(rand.NewSource(1))
	place := func(change *memdb.Txn, id int) {
		check(change.Insert("tasks", &task{
			ID:   fmt.Sprint("task-", id),
			Node: fmt.Sprint("node-", random.Intn(nodes)),
			Job:  fmt.Sprint("job-", id/25),
			Spec: make([]byte, 200+random.Intn(1500)),
		}))
	}
	load := db.Txn(true)
	for id := range tasks {
		place(load, id)
	}
	load.Commit()

	for range rounds {
		before := db.Snapshot()
		for range transactions {
			change := db.Txn(true)
			for range moves {
				place(change, random.Intn(tasks))
			}
			change.Commit()
		}
		if count(before) != count(db) {
			log.Fatal("a round lost tasks")
		}
	}
}
