gomaxprocs: 2
requests: { rate: 90/s, cpu: { median: 6ms, p99: 25ms }, wait: { median: 10ms, p99: 40ms } }
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 84MiB/s, size: 192B, pointers: 0.4, retain: 80MiB }
  - duration: 6s
    allocations:
      - { name: held, rate: 1MiB/s, size: 192B, pointers: 0.4, retain: 80MiB }
      - { name: tree, rate: 50MiB/s, size: 144B, pointers: 0.5, lifetime: 20ms }
      - { name: output, rate: 140MiB/s, size: 64KiB, pointers: 0, lifetime: 0s }
