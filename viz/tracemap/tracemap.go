// Package tracemap draws a trace on its map, to show at a glance whether the two line up.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but `vanemu inspect` does this for you.
package tracemap

import (
	"io"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/tracemap"
)

// A Picture is the ways of some vehicles over a map.
type Picture struct {
	Title, Subtitle string
	Map             emu.Map
	Paths           [][]geom.Point
	// Places marks vehicles, by name.
	Places map[string]geom.Point
}

// WritePNG draws the picture as a PNG.
func (p Picture) WritePNG(w io.Writer) error {
	return tracemap.Picture{Title: p.Title, Subtitle: p.Subtitle, Map: p.Map, Paths: p.Paths, Places: p.Places}.Write(w, "png")
}
