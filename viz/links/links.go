// Package links draws who hears whom: the matrix of directed links, and one sender's coverage.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but package scenarios does this for you.
package links

import (
	"io"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/linkpictures"
)

// A Matrix is a heat map of the share of frames delivered, with a row for each sender and a column for each receiver.
type Matrix struct {
	Title, Subtitle string
	// Nodes are the names, in the order of the rows and columns. If they are too many to label, like ones are grouped.
	Nodes []string
	Links []Link
	// DPI is the resolution in print; 0 gives one that suits a screen.
	DPI int
}

// A Link is the frames from one node to another.
type Link struct {
	// From and To are indexes into Matrix.Nodes.
	From, To           int
	Offered, Delivered int64
	// Asymmetric marks a link that differs from its reverse by more than chance.
	Asymmetric bool
}

// WritePNG draws the matrix as a PNG.
func (m Matrix) WritePNG(w io.Writer) error {
	matrix := linkpictures.Matrix{Title: m.Title, Subtitle: m.Subtitle, Nodes: m.Nodes, DPI: m.DPI}
	for _, link := range m.Links {
		matrix.Links = append(matrix.Links, linkpictures.Link(link))
	}
	return matrix.Write(w, "png")
}

// A Coverage is a map of the power that reaches each place from one sender.
type Coverage struct {
	Title, Subtitle string
	// Region is what must show, in the map's metres. More may, to give the picture a usual shape.
	Region   geom.Rect
	Map      emu.Map
	Sender   *emu.Vehicle
	Vehicles []*emu.Vehicle
	// Power returns the power at a place in dBm. The colours run from Sensitivity up; what is under it is grey.
	Power       func(geom.Point) float64
	Sensitivity float64
	// DPI is the resolution in print; 0 gives one that suits a screen.
	DPI int
}

// WritePNG draws the map as a PNG.
func (c Coverage) WritePNG(w io.Writer) error {
	return linkpictures.Coverage{
		Title: c.Title, Subtitle: c.Subtitle, Region: c.Region, Map: c.Map, Sender: c.Sender, Vehicles: c.Vehicles,
		Power: c.Power, Sensitivity: c.Sensitivity, DPI: c.DPI,
	}.Write(w, "png")
}
