package main

import (
	"reflect"
	"unsafe"
)

// Plan is a workload as GC Lab's engines see it: stretches of constant rates, in program time.
type Plan struct {
	Ballast         int
	ContainerMemory float64
	// FlatOut allocates as fast as it can, with no other work and no sleep.
	FlatOut bool
	// ForceGcAt holds the times of the calls to runtime.GC that are still to come.
	ForceGcAt []float64
	Mixes     [][]Shape
	Sites     []struct{ Pooled bool }
	Segments  []Segment
	// Tables hold equally likely times, for Requests to draw from.
	Tables [][]float64
}

func (plan *Plan) end() float64 {
	return plan.Segments[len(plan.Segments)-1].End
}

type Segment struct {
	Procs                                 int
	Start, End, CpuLoad, PointerWriteRate float64
	Goroutines, StackSize                 int
	EndsWarmUp                            bool
	Rules                                 []*Rule
	Requests                              *Requests
}

type Requests struct {
	Rate, CpuScale, Cores float64
	CpuTable, WaitTable   int
}

type Rule struct {
	Mix                       int
	Rate, Retain, RetainSlope float64
	Lanes                     []LaneRule
}

type LaneRule struct {
	Share, Lifetime, RetainShare float64
	FanOut, Members              int
}

type Shape struct {
	Size, PointerWords int
	Weight             float64
	runtimeType        unsafe.Pointer
}

// reflect.New would add a map lookup to every allocation, and the runtime keeps this entry point for such callers.
//
//go:linkname mallocgc runtime.mallocgc
func mallocgc(size uintptr, runtimeType unsafe.Pointer, zeroed bool) unsafe.Pointer

// makeType builds a struct with the shape's pointers first.
func (shape *Shape) makeType() {
	if shape.PointerWords == 0 {
		return
	}
	shape.Size = (shape.Size + 7) &^ 7
	fields := []reflect.StructField{
		{Name: "Pointers", Type: reflect.ArrayOf(shape.PointerWords, reflect.TypeOf(unsafe.Pointer(nil)))},
	}
	if padding := shape.Size - 8*shape.PointerWords; padding > 0 {
		fields = append(fields, reflect.StructField{Name: "Bytes", Type: reflect.ArrayOf(padding, reflect.TypeOf(byte(0)))})
	}
	shape.runtimeType = reflect.ValueOf(reflect.StructOf(fields)).UnsafePointer()
}

func (shape *Shape) allocate() unsafe.Pointer {
	return mallocgc(uintptr(shape.Size), shape.runtimeType, true)
}
