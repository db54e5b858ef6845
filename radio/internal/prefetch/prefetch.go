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
