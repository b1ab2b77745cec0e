gomaxprocs: 2
requests:
  { rate: 1200/s, cpu: { median: 350us, p99: 1200us }, burst: { every: 1500ms, duration: 300ms, factor: 2 } }
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 116MiB/s, size: 384B, pointers: 0.25, retain: 112MiB }
  - duration: 6s
    allocations:
      - { name: held, rate: 8MiB/s, size: 384B, pointers: 0.25, retain: 112MiB }
      - { name: batches, rate: 240MiB/s, size: 3KiB, pointers: 0.1, lifetime: 4ms }
