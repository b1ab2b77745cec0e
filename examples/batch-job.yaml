# yaml-language-server: $schema=workload.schema.json
name: batch-job
description: A busy job whose heap grows until it writes its result. GC time is the job's own time.
gomaxprocs: 4
goroutines: 8
phases:
  - name: load
    duration: 20s
    cpuLoad: 1
    allocations:
      - { name: records, rate: 24MiB/s, size: 192B, pointers: 0.4, lifetime: forever }
      - { name: parsing, rate: 250MiB/s, size: 640B, pointers: 0.1 }
  - name: write
    duration: 8s
    cpuLoad: 1
    allocations:
      - { name: records, rate: 0, size: 192B, pointers: 0.4, retain: { from: 480MiB, to: 0 } }
      - { name: output, rate: 400MiB/s, size: 4KiB, pointers: 0 }
