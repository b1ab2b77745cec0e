//go:build !linux

package main

import "time"

func sleepExactly(duration time.Duration) {
	time.Sleep(duration)
}
