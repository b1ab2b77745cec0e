# yaml-language-server: $schema=workload.schema.json
name: api-server
description: Short-lived request garbage over a session cache. Raising GOGC trades memory for CPU.
gomaxprocs: 4
goroutines: 2000
stackSize: 4KiB
globals: 1MiB
phases:
  - duration: 20s
    cpuLoad: 0.5
    requests: 4000/s
    allocations:
      - name: request
        rate: 160MiB/s
        size: { median: 256B, p99: 4KiB }
        pointers: 0.3
        lifetime: { mean: 10ms }
      - { name: response, rate: 60MiB/s, size: 8KiB, pointers: 0, lifetime: 2ms }
      - { name: sessions, rate: 24MiB/s, size: 384B, pointers: 0.2, retain: 96MiB }
