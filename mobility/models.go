// Package mobility says who is where: generated highway and junction traffic, recorded traces, live SUMO,
// groups that churn, and nodes that stand still.
package mobility

import (
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/mobility/internal/churn"
	"github.com/vanemu/vanemu/mobility/internal/highway"
	"github.com/vanemu/vanemu/mobility/internal/intersection"
	"github.com/vanemu/vanemu/mobility/internal/playback"
	"github.com/vanemu/vanemu/mobility/internal/static"
	"github.com/vanemu/vanemu/mobility/internal/sumo"
)

// Models returns the choices for a scenario's [mobility] table, each an emu.Model that holds its defaults.
//
// Deprecated: this is wiring between vanemu's own packages. It keeps working, but package scenarios does this for you.
func Models() keys.Choice {
	return keys.Choice{Model: "static", Options: []keys.Option{
		{Name: "static", Doc: "Cars that stand in a row.", Settings: static.New()},
		{Name: "highway", Doc: "A straight road with lanes both ways.", Settings: highway.New()},
		{Name: "intersection", Doc: "One junction with Poisson arrivals.", Settings: intersection.New()},
		{Name: "trace", Doc: "Recorded traffic.", Settings: playback.New()},
		{Name: "sumo", Doc: "Traffic that SUMO drives while the run goes on.", Settings: sumo.New()},
		{Name: "churn", Doc: "A group whose nodes come and go at random.", Settings: churn.New()},
	}}
}
