gomaxprocs: 1
requests: { rate: 1500/s, cpu: { median: 200us, p99: 600us } }
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 34MiB/s, size: 128B, pointers: 0.5, retain: 32MiB }
  - duration: 6s
    allocations:
      - { name: held, rate: 1MiB/s, size: 128B, pointers: 0.5, retain: 32MiB }
      - { name: request, rate: 80MiB/s, size: 256B, pointers: 0.3, lifetime: 0s }
