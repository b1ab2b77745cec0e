//go:build observed

// Package tools keeps client_golang in go.mod, for the file that bench/accuracy lays over each program.
package tools

import _ "github.com/prometheus/client_golang/prometheus/promhttp"
