name: go-history
question: What has each generation of Go's collector changed?
workload: many-goroutines
vary:
  collector: [go1.1, go1.3, go1.5, go1.8, go1.19, go1.24, go1.26]
