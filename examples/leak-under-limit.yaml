# yaml-language-server: $schema=workload.schema.json
name: leak-under-limit
description: A leak meets GOMEMLIMIT. Cycles close up until GC takes half the CPU, and the container ends it.
gomaxprocs: 2
gomemlimit: 112MiB
containerMemory: 128MiB
goroutines: 200
phases:
  - duration: 40s
    cpuLoad: 0.6
    requests: 2000/s
    allocations:
      - { name: leak, rate: 3MiB/s, size: 2000B, pointers: 0.5, lifetime: forever }
      - { name: request, rate: 60MiB/s, size: 512B, pointers: 0.25, lifetime: 5ms }
