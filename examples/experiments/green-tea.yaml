name: green-tea
question: Is Green Tea worth it, and at which GOGC?
workload: api-server
vary:
  collector: [go1.24, go1.26]
  gogc: [100, 300]
