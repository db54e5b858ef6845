//go:build !amd64 || purego

package prefetch

import "unsafe"

func lines(unsafe.Pointer, int)             {}
func elements(unsafe.Pointer, int, []int32) {}
func targets(unsafe.Pointer, []int32)       {}
