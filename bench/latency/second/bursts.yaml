gomaxprocs: 1
requests:
  { rate: 1000/s, cpu: { median: 250us, p99: 700us }, burst: { every: 1s, duration: 200ms, factor: 2 } }
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 18MiB/s, size: 160B, pointers: 0.4, retain: 16MiB }
  - duration: 6s
    allocations:
      - { name: held, rate: 1MiB/s, size: 160B, pointers: 0.4, retain: 16MiB }
      - { name: request, rate: 60MiB/s, size: 200B, pointers: 0.3, lifetime: 1ms }
