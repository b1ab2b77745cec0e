gomaxprocs: 2
requests: { rate: 700/s, cpu: { median: 800us, p99: 3ms }, wait: { median: 20ms, p99: 60ms } }
goroutines: 1000
stackSize: 8KiB
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 30MiB/s, size: 224B, pointers: 0.3, retain: 28MiB }
  - duration: 6s
    allocations:
      - { name: held, rate: 1MiB/s, size: 224B, pointers: 0.3, retain: 28MiB }
      - { name: replies, rate: 120MiB/s, size: 768B, pointers: 0.2, lifetime: 25ms }
