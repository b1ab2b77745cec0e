# yaml-language-server: $schema=workload.schema.json
name: tiny-heap
description: Almost nothing is live, so the 4 MiB minimum heap fills dozens of times a second.
gomaxprocs: 4
goroutines: 50
phases:
  - duration: 5s
    cpuLoad: 0.8
    requests: 8000/s
    allocations:
      - { name: scratch, rate: 180MiB/s, size: 128B, pointers: 0.25, lifetime: 1ms }
      - { name: boxed-numbers, rate: 4MiB/s, size: 8B, pointers: 0 }
      - { name: config, rate: 4MiB/s, size: 96B, pointers: 0.5, retain: 512KiB }
