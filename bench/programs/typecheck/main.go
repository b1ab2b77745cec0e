// Command typecheck checks standard packages and all that they import from source, several times over.
// Its live heap climbs and falls, as a language server's does.
package main

import (
	"go/build"
	"go/importer"
	"go/token"
	"log"
)

func main() {
	build.Default.CgoEnabled = false
	for round := 0; round < 3; round++ {
		packages := importer.ForCompiler(token.NewFileSet(), "source", nil)
		for _, path := range []string{"net/http", "go/types", "database/sql", "html/template"} {
			if _, err := packages.Import(path); err != nil {
				log.Fatal(err)
			}
		}
	}
}
