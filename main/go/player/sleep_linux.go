package main

import (
	"syscall"
	"time"
)

// time.Sleep wakes up to a millisecond late, which is longer than most requests.
func sleepExactly(duration time.Duration) {
	length := syscall.NsecToTimespec(int64(duration))
	syscall.Nanosleep(&length, nil)
}
