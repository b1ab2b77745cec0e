gomaxprocs: 2
requests: { rate: 1500/s, cpu: { median: 600us, p99: 1500us }, wait: { median: 1ms, p99: 3ms } }
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 42MiB/s, size: 80B, pointers: 0.4, retain: 40MiB }
  - duration: 6s
    allocations:
      - { name: held, rate: 1MiB/s, size: 80B, pointers: 0.4, retain: 40MiB }
      - { name: request, rate: 180MiB/s, size: 320B, pointers: 0.3, lifetime: 3ms }
