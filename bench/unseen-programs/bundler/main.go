// Command bundler builds generated TypeScript projects of several sizes with esbuild. Each build holds
// all its syntax trees until it ends, so the live heap swings.
package main

import (
	"fmt"
	"log"
	"math/rand"
	"strconv"
	"strings"

	"github.com/evanw/esbuild/pkg/api"
)

var projects = []int{120, 300, 60, 90, 220, 50, 330, 70, 60, 180, 80, 280, 60, 150, 240, 70, 200, 110} // modules in each

// source writes one module of a project whose imports form a binary tree.
func source(id, modules int) string {
	random := rand.New(rand.NewSource(int64(id)))
	var text strings.Builder
	var parts []string
	for child := 2*id + 1; child <= 2*id+2 && child < modules; child++ {
		fmt.Fprintf(&text, "import child%d from '%d';\n", child, child)
		parts = append(parts, fmt.Sprint("child", child))
	}
	for i := range 3 + random.Intn(25) {
		fmt.Fprintf(&text, `class View%d {
  constructor(private rows: { label: string; score?: number }[]) {}
  render(limit = %d): string {
    const shown = this.rows.filter(({ score }) => (score ?? 0) > limit);
    for (const row of shown) if (row.label.length > 40) row.label = row.label.slice(0, 40);
    return shown.map((row, index) => '<li id="%x' + index + '">' + row.label).join('');
  }
}
`, i, random.Intn(100), random.Int31())
		parts = append(parts, fmt.Sprint("View", i))
	}
	fmt.Fprintf(&text, "export default [%s];\n", strings.Join(parts, ", "))
	return text.String()
}

func main() {
	for _, modules := range projects {
		generated := api.Plugin{Name: "generated", Setup: func(build api.PluginBuild) {
			build.OnResolve(api.OnResolveOptions{Filter: ".*"}, func(args api.OnResolveArgs) (api.OnResolveResult, error) {
				return api.OnResolveResult{Path: strings.TrimPrefix(args.Path, "./"), Namespace: "project"}, nil
			})
			build.OnLoad(api.OnLoadOptions{Filter: ".*"}, func(args api.OnLoadArgs) (api.OnLoadResult, error) {
				id, err := strconv.Atoi(args.Path)
				text := source(id, modules)
				return api.OnLoadResult{Contents: &text, Loader: api.LoaderTS}, err
			})
		}}
		result := api.Build(api.BuildOptions{
			EntryPoints: []string{"0"}, Outfile: "app.js", Plugins: []api.Plugin{generated},
			Bundle: true, Format: api.FormatESModule, Sourcemap: api.SourceMapExternal,
			MinifySyntax: true, MinifyIdentifiers: true, MinifyWhitespace: true,
		})
		if len(result.Errors) > 0 {
			log.Fatal(result.Errors[0].Text)
		}
	}
}
