# yaml-language-server: $schema=workload.schema.json
name: idle-service
description: A busy start, then almost nothing. Only the two-minute timer collects, and memory goes back slowly.
gomaxprocs: 4
goroutines: 40
phases:
  - name: start
    duration: 3s
    cpuLoad: 0.7
    allocations:
      - { name: index, rate: 12MiB/s, size: 320B, pointers: 0.3, lifetime: forever }
      - { name: loading, rate: 80MiB/s, size: 1KiB, pointers: 0.1, lifetime: 1s }
  - name: idle
    duration: 15m
    cpuLoad: 0.01
    requests: 20/s
    allocations:
      - { name: index, rate: 0, size: 320B, pointers: 0.3, lifetime: forever }
      - { name: health-checks, rate: 100KiB/s, size: 256B, pointers: 0.3, lifetime: 1ms }
