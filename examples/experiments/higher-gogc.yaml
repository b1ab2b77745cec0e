name: higher-gogc
question: What does a higher GOGC buy, and what does it cost?
workload: tiny-heap
vary:
  gogc: [100, 200, 400, 800]
