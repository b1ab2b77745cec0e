name: ballast-or-limit
question: Is a ballast better than a higher GOGC, or than a limit?
workload: api-server
vary:
  gogc: [100, 400]
arms:
  - { ballast: 256MiB }
  - { gogc: off, gomemlimit: 512MiB }
