//go:build !purego

package prefetch

import "unsafe"

//go:noescape
func lines(first unsafe.Pointer, bytes int)

//go:noescape
func elements(table unsafe.Pointer, size int, indexes []int32)

//go:noescape
func targets(table unsafe.Pointer, indexes []int32)
