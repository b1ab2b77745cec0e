gomaxprocs: 1
requests: { rate: 200/s, cpu: { median: 1500us, p99: 5ms } }
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 26MiB/s, size: 48B, pointers: 0.6, retain: 24MiB }
  - duration: 6s
    allocations:
      - { name: held, rate: 1MiB/s, size: 48B, pointers: 0.6, retain: 24MiB }
      - { name: request, rate: 90MiB/s, size: 384B, pointers: 0.25, lifetime: 5ms }
