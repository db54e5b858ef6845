package intersection

import (
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/mobility/internal/intersection/layout"
)

// signalSettings describe a light with two phases: 0 is east and west, and 1 is north and south.
type signalSettings struct {
	Green    []emu.Time `key:"green" min:"1s" max:"1h" doc:"Under fixed-time: the green time of each phase. A list of two gives east and west, then north and south."`
	Yellow   emu.Time   `key:"yellow" min:"0s" max:"1m" doc:"Yellow time after each green."`
	AllRed   emu.Time   `key:"all_red" min:"0s" max:"1m" doc:"Time with red for everybody after each yellow."`
	MinGreen emu.Time   `key:"min_green" min:"1s" max:"1h" doc:"Under actuated and webster: the shortest green."`
	MaxGreen emu.Time   `key:"max_green" min:"1s" max:"1h" doc:"Under actuated and webster: the longest green."`
	MaxGap   emu.Time   `key:"max_gap" min:"100ms" max:"1m" doc:"Under actuated: a green ends once no vehicle has been on its detectors for this long."`
	OnDemand bool       `key:"on_demand" doc:"Under actuated: a green ends only for a vehicle that waits, or is about to, on the other road."`
}

func defaultSignal() signalSettings {
	return signalSettings{
		Green: []emu.Time{25 * time.Second}, Yellow: 3 * time.Second, AllRed: 2 * time.Second,
		MinGreen: 5 * time.Second, MaxGreen: 50 * time.Second, MaxGap: 3 * time.Second,
	}
}

func (s *signalSettings) Check() error {
	if len(s.Green) != 1 && len(s.Green) != 2 {
		return keys.Errorf("green", "has %d values; give one for both phases, or two", len(s.Green))
	}
	if s.MinGreen > s.MaxGreen {
		return keys.Errorf("min_green", "is longer than max_green, which is %v", s.MaxGreen)
	}
	return nil
}

func phaseOf(leg layout.Leg) int {
	if leg.Out.X == 0 {
		return 1
	}
	return 0
}

func (j *junction) phaseOf(route *layout.Route) int { return phaseOf(j.sources[route.Leg].road) }

// A signal is a physical traffic light.
type signal interface {
	// lights is called once a step, and returns what each phase is shown.
	lights(now emu.Time) [2]emu.Light
}

// newSignal returns nil if the control has no physical light.
func (j *junction) newSignal() signal {
	switch j.control {
	case emu.FixedTime:
		return fixedSignal{&j.Signal, [2]emu.Time{onLeg(j.Signal.Green, 0), onLeg(j.Signal.Green, 1)}}
	case webster:
		return fixedSignal{&j.Signal, j.websterGreens()}
	case emu.Actuated:
		return &actuatedSignal{signalSettings: &j.Signal, detect: j.detect}
	}
	return nil
}

// clearing returns the lights some time after a phase's green has ended.
func (s *signalSettings) clearing(phase int, since emu.Time) [2]emu.Light {
	if since < s.Yellow {
		return only(phase, emu.Yellow)
	}
	return only(phase, emu.Red)
}

func only(phase int, light emu.Light) [2]emu.Light {
	lights := [2]emu.Light{emu.Red, emu.Red}
	lights[phase] = light
	return lights
}

type fixedSignal struct {
	*signalSettings
	greens [2]emu.Time
}

func (s fixedSignal) lights(now emu.Time) [2]emu.Light {
	clearance := s.Yellow + s.AllRed
	phase, since := 0, now%(s.greens[0]+s.greens[1]+2*clearance)
	if first := s.greens[0] + clearance; since >= first {
		phase, since = 1, since-first
	}
	if since < s.greens[phase] {
		return only(phase, emu.Green)
	}
	return s.clearing(phase, since-s.greens[phase])
}
