gomaxprocs: 1
requests: { rate: 2500/s, cpu: { median: 100us, p99: 300us }, wait: { median: 2ms, p99: 6ms } }
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 14MiB/s, size: 112B, pointers: 0.5, retain: 12MiB }
  - duration: 6s
    allocations:
      - { name: held, rate: 1MiB/s, size: 112B, pointers: 0.5, retain: 12MiB }
      - { name: bids, rate: 45MiB/s, size: 192B, pointers: 0.3, lifetime: 2ms }
