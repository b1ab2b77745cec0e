# yaml-language-server: $schema=workload.schema.json
name: many-goroutines
description: 100,000 connections, each with its goroutine. Stacks are most of the marking, and part of the goal.
gomaxprocs: 4
goroutines: 100000
stackSize: 3KiB
wakeInterval: 50ms
phases:
  - name: connect
    duration: 2s
    cpuLoad: 0.6
    allocations:
      - { name: connections, rate: 50MiB/s, size: 1000B, pointers: 0.2, lifetime: forever }
  - name: chat
    duration: 60s
    cpuLoad: 0.6
    requests: 10000/s
    allocations:
      - { name: connections, rate: 0, size: 1000B, pointers: 0.2, lifetime: forever }
      - { name: messages, rate: 120MiB/s, size: 1KiB, pointers: 0, lifetime: 20ms }
