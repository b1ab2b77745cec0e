name: shop
description: A service with a catalogue of small objects, in a container that has little room to spare.
gomaxprocs: 2
containerMemory: 640Mi
phases:
  - duration: 250ms
    warmUp: true
    allocations:
      - { name: catalogue, rate: 640MiB/s, size: 96B, retain: 160MiB }
  - duration: 15s
    requests: 1500/s
    allocations:
      - { name: catalogue, rate: 8MiB/s, size: 96B, retain: 160MiB }
      - { name: request, rate: 200MiB/s, size: 512B, lifetime: 5ms }
