//go:build !purego

package prefetch

import "unsafe"

//go:noescape
func lines(first unsafe.Pointer, bytes int)
