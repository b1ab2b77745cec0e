// Command history commits edits to an in-memory go-git repository and reads the patch of each commit.
// The repository keeps every version, so the live heap grows from start to end.
package main

import (
	"bytes"
	"fmt"
	"log"
	"math/rand"
	"time"

	"github.com/go-git/go-billy/v5/memfs"
	"github.com/go-git/go-billy/v5/util"
	"github.com/go-git/go-git/v5"
	"github.com/go-git/go-git/v5/plumbing/object"
	"github.com/go-git/go-git/v5/storage/memory"
)

const (
	files   = 120
	commits = 2000
	edits   = 3 // files in each commit
)

func must[T any](value T, err error) T {
	if err != nil {
		log.Fatal(err)
	}
	return value
}

func main() {
	random := rand.New(rand.NewSource(1))
	line := func() []byte {
		return fmt.Appendf(nil, "message.%x = Your parcel %d leaves depot %d today\n", random.Int63(), random.Int31(), random.Intn(90))
	}
	contents := make([][][]byte, files)
	for file := range contents {
		for range 50 + random.Intn(450) {
			contents[file] = append(contents[file], line())
		}
	}
	disk := memfs.New()
	repository := must(git.Init(memory.NewStorage(), disk))
	tree := must(repository.Worktree())
	var previous *object.Commit
	for number := range commits {
		for range edits {
			file := random.Intn(files)
			lines := contents[file]
			lines[random.Intn(len(lines))] = line()
			path := fmt.Sprintf("locale-%d/part-%d.properties", file%12, file)
			if err := util.WriteFile(disk, path, bytes.Join(lines, nil), 0o644); err != nil {
				log.Fatal(err)
			}
			if err := tree.AddWithOptions(&git.AddOptions{Path: path, SkipStatus: true}); err != nil {
				log.Fatal(err)
			}
		}
		author := &object.Signature{Name: "Translator", Email: "translator@example.com", When: time.Unix(int64(number), 0)}
		commit := must(repository.CommitObject(must(tree.Commit("Update messages", &git.CommitOptions{Author: author}))))
		if previous != nil && len(must(previous.Patch(commit)).Stats()) == 0 {
			log.Fatal("a commit changed nothing")
		}
		previous = commit
	}
}
