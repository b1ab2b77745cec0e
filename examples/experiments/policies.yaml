name: policies
question: At equal memory, does a ballast, a tuner or another policy beat a plain limit?
containerMemory: 420MiB
# On the level load each arm peaks near 350 MiB of RSS. The tuner by HeapInuse has the other's target, and stays under it.
arms:
  - { gogc: off, gomemlimit: 380MiB }
  - { gogc: 100 }
  - { gogc: 25, ballast: 512MiB }
  - { policy: 'forced:280MiB' }
  - { policy: 'inuse-tuner:345MiB' }
  - { policy: 'tuner:345MiB' }
  - { policy: 'sqrt:2GiB' }
workload:
  - name: level
    gomaxprocs: 2
    phases:
      - duration: 1s
        warmUp: true
        allocations: [{ name: kept, rate: 170MiB/s, size: 256B, retain: 160MiB }]
      - duration: 30s
        allocations:
          - { name: kept, rate: 10MiB/s, size: 256B, retain: 160MiB }
          - { name: garbage, rate: 200MiB/s, size: 512B }
  - name: spike
    gomaxprocs: 2
    phases:
      - &calm
        duration: 12s
        allocations:
          - { name: kept, rate: 20MiB/s, size: 256B, retain: 40MiB }
          - { name: garbage, rate: 60MiB/s, size: 512B }
      - duration: 6s
        allocations:
          - { name: kept, rate: 60MiB/s, size: 256B, retain: 160MiB }
          - { name: garbage, rate: 240MiB/s, size: 512B }
      - *calm
  # A day in half a minute, so that real Go can play it.
  - name: daily swing
    gomaxprocs: 2
    phases:
      - duration: 1s
        warmUp: true
        allocations: [{ name: kept, rate: 130MiB/s, size: 256B, retain: 120MiB }]
      - duration: 15s
        allocations:
          - { name: kept, rate: 5MiB/s, size: 256B, retain: { from: 120MiB, to: 160MiB } }
          - { name: garbage, rate: { from: 10MiB/s, to: 300MiB/s }, size: 512B }
      - duration: 15s
        allocations:
          - { name: kept, rate: 5MiB/s, size: 256B, retain: { from: 160MiB, to: 120MiB } }
          - { name: garbage, rate: { from: 300MiB/s, to: 10MiB/s }, size: 512B }
  - name: leak
    gomaxprocs: 2
    phases:
      - duration: 30s
        allocations:
          - { name: leaked, rate: 10MiB/s, size: 256B, lifetime: forever }
          - { name: garbage, rate: 200MiB/s, size: 512B }
