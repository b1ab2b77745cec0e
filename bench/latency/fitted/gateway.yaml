gomaxprocs: 2
requests: { rate: 2000/s, cpu: { median: 300us, p99: 1ms } }
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 50MiB/s, size: 256B, pointers: 0.3, retain: 48MiB }
  - duration: 6s
    allocations:
      - { name: held, rate: 1MiB/s, size: 256B, pointers: 0.3, retain: 48MiB }
      - { name: request, rate: 150MiB/s, size: 512B, pointers: 0.2, lifetime: 2ms }
