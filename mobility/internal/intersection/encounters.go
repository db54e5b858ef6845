package intersection

import (
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/mobility/internal/intersection/layout"
)

// encounters counts what stops short of a conflict. No driver reads it.
type encounters struct {
	sim                                      *emu.Sim
	forcedYields, abortedStarts, greenStarts int
}

func (e *encounters) note(count *int, kind, text string, nodes ...emu.NodeID) {
	if e.sim.Measuring() {
		*count++
		e.sim.Mark(emu.Event{Source: "traffic", Kind: kind, Nodes: nodes, Text: text})
	}
}

// forcedYield counts a driver once, however often it brakes.
func (e *encounters) forcedYield(v *vehicle) {
	if !v.forced {
		v.forced = true
		e.note(&e.forcedYields, "forced-yield", fmt.Sprintf("%s has green, and brakes from %.0f m/s for a crossing vehicle", v.Name, v.Speed), v.ID)
	}
}

func (e *encounters) abortedStart(v *vehicle) {
	e.note(&e.abortedStarts, "aborted-start", fmt.Sprintf("%s (%s) pulls away, and stops again for a crossing vehicle", v.Name, v.light), v.ID)
	if v.light == emu.Green && v.route.Turn != layout.Left {
		e.forcedYield(v)
	}
}

// watchStopStarts counts, once each, the vehicles that cross from a stop sign while one on a crossing path is shown
// green, is near its line, and would be in the junction with it unless one of them gave way.
func (j *junction) watchStopStarts() {
	for _, lane := range j.in {
		for _, v := range lane {
			if v.place <= -lineZone {
				break
			}
			if !v.going || v.startLight != emu.StopSign || v.metGreen {
				continue
			}
			if other := j.crossingGreen(v); other != nil {
				v.metGreen = true
				text := fmt.Sprintf("%s crosses from a stop sign while %s has green", v.Name, other.Name)
				j.encounters.note(&j.encounters.greenStarts, "start-against-green", text, v.ID, other.ID)
			}
		}
	}
}

func (j *junction) crossingGreen(v *vehicle) *vehicle {
	for _, lane := range j.in {
		if i := slices.IndexFunc(lane, func(other *vehicle) bool {
			if other.Light != emu.Green || !v.route.Crosses(other.route) || !j.mustChoose(other) {
				return false
			}
			return other.entersIn() < v.clearsIn() && v.entersIn() < other.clearsIn()
		}); i >= 0 {
			return lane[i]
		}
	}
	return nil
}
