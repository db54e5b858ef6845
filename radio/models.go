package radio

import (
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/radio/internal/abstract"
	"github.com/vanemu/vanemu/radio/internal/dot11p"
)

// Models returns the choices for a scenario's [radio] table, each an emu.Model that holds its defaults.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but package scenarios does this for you.
func Models() keys.Choice {
	return keys.Choice{Model: "802.11p", Options: []keys.Option{
		{Name: "802.11p", Doc: "Frames contend for the medium, and are lost to geometry, fading and each other.", Settings: dot11p.New()},
		{Name: "independent", Doc: "Each receiver loses each frame with one probability: the papers' asymmetric model.", Settings: abstract.NewIndependent()},
		{Name: "all-or-none", Doc: "All receivers lose a frame together: the papers' symmetric model.", Settings: abstract.NewAllOrNone()},
		{Name: "matrix", Doc: "Each directed link has a loss probability of its own.", Settings: abstract.NewMatrix()},
		{Name: "bursty", Doc: "Each directed link is a Gilbert-Elliott chain, so losses come in runs.", Settings: abstract.NewBursty()},
	}}
}
