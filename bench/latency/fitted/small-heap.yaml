gomaxprocs: 1
requests: { rate: 800/s, cpu: { median: 400us, p99: 1500us } }
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 10MiB/s, size: 64B, pointers: 0.5, retain: 8MiB }
  - duration: 6s
    allocations:
      - { name: held, rate: 1MiB/s, size: 64B, pointers: 0.5, retain: 8MiB }
      - { name: request, rate: 100MiB/s, size: 1KiB, pointers: 0.1, lifetime: 0s }
