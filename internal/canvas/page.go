package canvas

import (
	"fmt"
	"io"
)

const (
	// Margin is the blank edge of a page.
	Margin = 14
	// PageWidth and Density give the usual picture, which is 1600 pixels wide.
	PageWidth = 1200
	Density   = 4.0 / 3
	// UnitsPerInch makes ordinary text about 7 points high in print.
	UnitsPerInch = 130
)

// Page returns a finished picture: a title and a line of explanation, the panel, and the legend below it.
func Page(title, subtitle string, panel *Canvas, legend *Legend) *Canvas {
	const heading = 58
	foot := heading + panel.Height + 8
	page := panel.Panel(panel.Width+2*Margin, foot+legend.Draw(panel.Draft(), Pt(0, 0), panel.Width)+8)
	large, small := Font{Size: 17, Bold: true}, Font{Colour: Muted}
	page.Text(large, Pt(Margin, 22), page.Shorten(large, title, panel.Width))
	page.Text(small, Pt(Margin, 43), page.Shorten(small, subtitle, panel.Width))
	panel.Border()
	page.Paste(panel, Pt(Margin, heading))
	legend.Draw(page, Pt(Margin, foot), panel.Width)
	return page
}

// Write writes the picture in the format "png", "svg" or "pdf". All three print at the same size.
func (c *Canvas) Write(w io.Writer, format string) error {
	switch format {
	case "png":
		return c.WritePNG(w)
	case "svg":
		return c.writeSVG(w)
	case "pdf":
		return c.writePDF(w)
	}
	return fmt.Errorf("a picture is png, svg or pdf, not %q", format)
}
