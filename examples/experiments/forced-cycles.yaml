name: forced-cycles
question: Does calling runtime.GC() on a timer save memory?
workload: large-cache
vary:
  forceGcEvery: [off, 30s, 5s, 1s]
