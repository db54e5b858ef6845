package propagation

import (
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/registry"
)

var models = registry.New("path-loss model", []registry.Entry[Model]{
	{Name: "free-space", Doc: "Friis' law: 20 dB more for ten times the distance.", Defaults: func() Model { return &freeSpace{} }},
	{Name: "log-distance", Doc: "One exponent from a reference distance on.", Defaults: newLogDistance},
	{Name: "dual-slope", Doc: "One exponent up to a breakpoint, and another beyond it.", Defaults: newDualSlope},
	{Name: "two-ray", Doc: "Free space, then 40 dB a decade once the ray from the road cancels the direct one.", Defaults: func() Model { return &twoRayGround{} }},
	{Name: "two-ray-interference", Doc: "The direct ray and the ray from the road added in phase, with their peaks and dips.", Defaults: newTwoRayInterference},
	{Name: "tr-37.885-urban", Doc: "3GPP TR 37.885's loss with a line of sight in a town.", Defaults: newTR37885Urban},
	{Name: "tr-37.885-highway", Doc: "3GPP TR 37.885's loss with a line of sight on a highway.", Defaults: newTR37885Highway},
})

// Register adds a model that scenarios choose with radio.path_loss.model = name. Each run calls defaults for
// settings of its own. Call Register before any scenario is loaded. A name that is not in lower case, or is
// registered twice, panics. A name that a built-in model has replaces that model.
func Register(name, doc string, defaults func() Model) { models.Add(name, doc, defaults) }

// Models returns the choices for a scenario's radio.path_loss table, each a Model that holds its defaults.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but package scenarios does this for you.
func Models() keys.Choice { return keys.Choice{Model: "two-ray", Options: models.Options()} }
