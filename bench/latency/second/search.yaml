gomaxprocs: 2
requests: { rate: 200/s, cpu: { median: 3500us, p99: 10ms } }
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 164MiB/s, size: 96B, pointers: 0.5, retain: 160MiB }
  - duration: 12s
    allocations:
      - { name: held, rate: 1MiB/s, size: 96B, pointers: 0.5, retain: 160MiB }
      - { name: request, rate: 300MiB/s, size: 1KiB, pointers: 0.1, lifetime: 2ms }
