# yaml-language-server: $schema=workload.schema.json
name: traffic-spike
description: Traffic climbs tenfold and falls back. The heap swells with it, and the scavenger gives the memory back.
gomaxprocs: 4
goroutines: 300
stackSize: 4KiB
phases:
  - name: quiet
    duration: 15s
    cpuLoad: 0.15
    requests: 1000/s
    allocations:
      - { name: cache, rate: 16MiB/s, size: 768B, pointers: 0.2, retain: 32MiB }
      - { name: request, rate: 40MiB/s, size: 512B, pointers: 0.3, lifetime: 20ms }
  - name: climb
    duration: 3s
    cpuLoad: 0.6
    requests: 4000/s
    goroutines: 2000
    allocations:
      - { name: cache, rate: 16MiB/s, size: 768B, pointers: 0.2, retain: 32MiB }
      - { name: request, rate: { from: 40MiB/s, to: 400MiB/s }, size: 512B, pointers: 0.3, lifetime: 100ms }
  - name: spike
    duration: 8s
    cpuLoad: 0.9
    requests: 6000/s
    goroutines: 5000
    stackSize: 6KiB
    allocations:
      - { name: cache, rate: 16MiB/s, size: 768B, pointers: 0.2, retain: 32MiB }
      - name: request
        rate: 400MiB/s
        size: 512B
        pointers: 0.3
        lifetime: 150ms
        burst: { every: 2s, duration: 300ms, factor: 1.5 }
  - name: calm
    duration: 20s
    cpuLoad: 0.15
    requests: 1000/s
    allocations:
      - { name: cache, rate: 16MiB/s, size: 768B, pointers: 0.2, retain: 32MiB }
      - { name: request, rate: 40MiB/s, size: 512B, pointers: 0.3, lifetime: 20ms }
