gomaxprocs: 1
requests: { rate: 80/s, cpu: { median: 5ms, p99: 15ms } }
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 52MiB/s, size: 48B, pointers: 0.5, retain: 48MiB }
  - duration: 12s
    allocations:
      - { name: held, rate: 1MiB/s, size: 48B, pointers: 0.5, retain: 48MiB }
      - { name: request, rate: 150MiB/s, size: 16KiB, pointers: 0, lifetime: 0s }
