// Package prefetch asks the processor to start fetching memory that will soon be read. A frame touches one row of
// several tables that are too large for the cache, and would else wait for each in turn.
package prefetch

import "unsafe"

// mostBytes leaves alone a longer row, of which a frame reads only a small part.
const mostBytes = 32 << 10

// Row starts fetching a slice. It reads nothing, and so races with nothing.
func Row[T any](row []T) {
	if bytes := len(row) * int(unsafe.Sizeof(row[0])); 0 < bytes && bytes <= mostBytes {
		lines(unsafe.Pointer(&row[0]), bytes)
	}
}

// LargeFleet is the size of fleet from which what is kept for each node no longer stays in the cache.
const LargeFleet = 4096

// Elements starts fetching some elements of a table that is indexed by node.
func Elements[T any](table []T, nodes []int32) {
	if len(table) >= LargeFleet && len(nodes) > 0 {
		elements(unsafe.Pointer(&table[0]), int(unsafe.Sizeof(table[0])), nodes)
	}
}

// Targets starts fetching the first 40 bytes of what some elements of such a table point to. The elements must exist.
func Targets[T any](table []*T, nodes []int32) {
	if len(table) >= LargeFleet && len(nodes) > 0 {
		targets(unsafe.Pointer(&table[0]), nodes)
	}
}
