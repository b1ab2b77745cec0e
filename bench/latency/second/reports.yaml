gomaxprocs: 1
requests: { rate: 120/s, cpu: { median: 3ms, p99: 10ms } }
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 132MiB/s, size: 64B, pointers: 0.5, retain: 128MiB }
  - duration: 12s
    allocations:
      - { name: held, rate: 1MiB/s, size: 64B, pointers: 0.5, retain: 128MiB }
      - { name: request, rate: 120MiB/s, size: 512B, pointers: 0.2, lifetime: 0s }
