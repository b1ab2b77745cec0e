gomaxprocs: 2
requests: { rate: 1000/s, cpu: { median: 700us, p99: 2ms } }
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 100MiB/s, size: 96B, pointers: 0.5, retain: 96MiB }
  - duration: 6s
    allocations:
      - { name: held, rate: 1MiB/s, size: 96B, pointers: 0.5, retain: 96MiB }
      - { name: request, rate: 250MiB/s, size: 4KiB, pointers: 0, lifetime: 1ms }
