# yaml-language-server: $schema=workload.schema.json
name: large-buffers
description: Big pointer-free buffers, some of them pooled. Cycles are frequent, but there is little to mark.
gomaxprocs: 4
goroutines: 64
phases:
  - duration: 30s
    cpuLoad: 0.6
    allocations:
      - { name: segments, rate: 500MiB/s, size: { min: 256KiB, max: 2MiB }, pointers: 0, retain: 200MiB }
      - name: copy-buffers
        rate: 1GiB/s
        size: 64KiB
        pointers: 0
        lifetime: 10ms
        pool: true
        burst: { every: 10s, duration: 1s, factor: 5 }
      - { name: headers, rate: 4MiB/s, size: 256B, pointers: 0.4, lifetime: 400ms }
