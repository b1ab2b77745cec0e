gomaxprocs: 1
requests: { rate: 600/s, cpu: { median: 500us, p99: 2500us }, wait: { median: 1ms, p99: 8ms } }
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 75MiB/s, size: 2KiB, pointers: 0.05, retain: 72MiB }
  - duration: 6s
    allocations:
      - { name: held, rate: 6MiB/s, size: 2KiB, pointers: 0.05, retain: 72MiB }
      - { name: copies, rate: 170MiB/s, size: 8KiB, pointers: 0, lifetime: 1ms }
