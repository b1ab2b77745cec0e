gomaxprocs: 1
requests: { rate: 300/s, cpu: { median: 1200us, p99: 4ms }, wait: { median: 4ms, p99: 12ms } }
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 100MiB/s, size: 128B, pointers: 0.4, retain: 96MiB }
  - duration: 12s
    allocations:
      - { name: held, rate: 1MiB/s, size: 128B, pointers: 0.4, retain: 96MiB }
      - { name: request, rate: 130MiB/s, size: 256B, pointers: 0.3, lifetime: 5ms }
