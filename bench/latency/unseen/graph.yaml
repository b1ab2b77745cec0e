gomaxprocs: 1
requests: { rate: 450/s, cpu: { median: 600us, p99: 2ms } }
phases:
  - duration: 1s
    warmUp: true
    allocations:
      - { name: held, rate: 38MiB/s, size: 80B, pointers: 0.7, retain: 36MiB }
  - duration: 6s
    allocations:
      - { name: held, rate: 2MiB/s, size: 80B, pointers: 0.7, retain: 36MiB }
      - { name: paths, rate: 85MiB/s, size: 640B, pointers: 0.4, lifetime: 0s }
