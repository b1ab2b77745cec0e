#!/usr/bin/env bash
# Records real programs under seven GC settings with the Go on PATH, into bench/truth or the folder given.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)

# record NAME ABOUT PROCS COMMAND...
record() {
  local folder=$TRUTH/$1 about=$2 procs=$3 runs='' limit=0
  shift 3
  mkdir -p "$folder" && rm -f "$folder"/*.log
  for setting in 100:off 25:off 50:off 200:off 400:off 400:1 off:2; do
    local gogc=${setting%:*} times=${setting#*:} gomemlimit=off log
    log=gogc-$gogc.log
    if [ "$times" != off ]; then gomemlimit=$((limit * times))MiB log=gogc-$gogc-limit-$gomemlimit.log; fi
    GOGC=$gogc GOMEMLIMIT=$gomemlimit GOMAXPROCS=$procs GODEBUG=gctrace=1 "$@" 2>&1 >/dev/null |
      grep '^gc ' >"$folder/$log" || true
    # The tighter limit is a little above the heap's peak at GOGC=100.
    if [ "$limit" = 0 ]; then
      limit=$(awk -F'->' '$2 > peak { peak = $2 } END { print int(peak * 1.1) + 10 }' "$folder/$log")
    fi
    runs+="${runs:+,}{\"gogc\":\"$gogc\",\"gomemlimit\":\"$gomemlimit\",\"log\":\"$log\"}"
  done
  echo "{\"about\":\"$about\",\"go\":\"$VERSION\",\"gomaxprocs\":$procs,\"runs\":[$runs]}" >"$folder/truth.json"
}

# The go command calls this script for each tool that it runs, which is how their arguments are found.
if [ "${1:-}" = --toolexec ]; then
  shift
  : "${TOOLEXEC_IMPORTPATH:=}"
  if [ "${TOOLEXEC_IMPORTPATH%% *}" = "$PACKAGE" ] && [ "$(basename "$1")" = "$TOOL" ]; then
    for procs in $PROCS; do record "$TOOL-1.26-${procs}p" "Go's $TOOL on $PACKAGE" "$procs" "$@"; done
  fi
  exec "$@"
fi

scratch=$(mktemp -d) && trap 'rm -rf "$scratch"' EXIT
mkdir -p "${1:-$here/truth}"
TRUTH=$(cd "${1:-$here/truth}" && pwd) VERSION=$(go env GOVERSION | sed s/go//)
export TRUTH VERSION GOCACHE=$scratch/cache
root=$(go env GOROOT)
cd "$here/programs" && go build -o "$scratch" ./httpcache ./typecheck

# Test data has syntax errors, whose messages would tear the gctrace lines.
mapfile -t sources < <(find "$root/src/cmd/compile" "$root/src/runtime" -name '*.go' -not -path '*/testdata/*' | sort)
for procs in 2 1; do
  record "gofmt-1.26-${procs}p" 'gofmt over the compiler and the runtime' $procs \
    "$root/bin/gofmt" -l "${sources[@]}"
  record "httpcache-1.26-${procs}p" 'A JSON store behind net/http, at a fixed request rate' $procs "$scratch/httpcache"
done
record typecheck-1.26-2p 'go/types over standard packages, three times' 2 "$scratch/typecheck"
PACKAGE=cmd/compile/internal/ssagen TOOL=compile PROCS='2 1' \
  go build -toolexec "$here/record-truth.sh --toolexec" cmd/compile/internal/ssagen
PACKAGE=cmd/compile/internal/ssa TOOL=vet PROCS=2 \
  go vet -toolexec "$here/record-truth.sh --toolexec" cmd/compile/internal/ssa
