name: shop-question
question: Is Green Tea worth it, at GOGC 100 or 300, or is a ballast better?
workload: shop.yaml
vary:
  collector: [go1.24, go1.26]
  gogc: [100, 300]
arms:
  - { collector: go1.26, ballast: 128MiB }
repeats: 6
