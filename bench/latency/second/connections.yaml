gomaxprocs: 2
requests: { rate: 4000/s, cpu: { median: 120us, p99: 400us } }
goroutines: 5000
stackSize: 4KiB
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 66MiB/s, size: 512B, pointers: 0.2, retain: 64MiB }
  - duration: 6s
    allocations:
      - { name: held, rate: 1MiB/s, size: 512B, pointers: 0.2, retain: 64MiB }
      - { name: frames, rate: 200MiB/s, size: 2KiB, pointers: 0, lifetime: 0s }
