# yaml-language-server: $schema=workload.schema.json
name: large-cache
description: A 2 GiB cache that every cycle must mark again, and that GOGC=100 doubles.
gomaxprocs: 8
goroutines: 500
stackSize: 4KiB
phases:
  - name: warm up
    duration: 10s
    cpuLoad: 0.7
    allocations:
      - { name: entries, rate: 205MiB/s, size: 3000B, pointers: 0.05, retain: 2GiB }
  - name: serve
    duration: 120s
    cpuLoad: 0.4
    requests: 8000/s
    allocations:
      - { name: entries, rate: 10MiB/s, size: 3000B, pointers: 0.05, retain: 2GiB }
      - { name: request, rate: 200MiB/s, size: 2KiB, pointers: 0.1, lifetime: 5ms }
