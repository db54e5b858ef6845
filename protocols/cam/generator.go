package cam

import (
	"math"
	"time"

	"github.com/vanemu/vanemu/emu"
)

const (
	checkPeriod        = 100 * time.Millisecond
	longestInterval    = time.Second
	lowFrequencyPeriod = 500 * time.Millisecond
	// repeats is N_GenCam.
	repeats = 3

	headingChange  = 4 * math.Pi / 180
	positionChange = 4.0
	speedChange    = 0.5
	// slack keeps rounding from deciding a change that is exactly at its threshold, such as 4 m a check at 40 m/s.
	slack = 1e-6
)

// A trigger is the reason for a CAM.
type trigger int

const (
	notDue trigger = iota
	byStart
	byChange
	byTime
)

// A generator applies the generation rules for one node. It counts time in checks, so it needs no clock.
type generator struct {
	started bool
	last    emu.Pose
	// interval is T_GenCam, and repeated counts the CAMs in a row that it alone has caused.
	interval                   emu.Time
	repeated                   int
	elapsed, sinceLowFrequency emu.Time
}

// A decision is the outcome of one check.
type decision struct {
	trigger
	// elapsed is the time since the CAM before.
	elapsed      emu.Time
	lowFrequency bool
}

// check is called once in each checkPeriod, with the least interval that congestion control allows.
func (g *generator) check(pose emu.Pose, dccInterval emu.Time) decision {
	g.elapsed += checkPeriod
	g.sinceLowFrequency += checkPeriod
	d := decision{elapsed: g.elapsed}
	switch {
	case !g.started:
		d.trigger, g.started, g.interval = byStart, true, longestInterval
	case g.elapsed < min(dccInterval, longestInterval):
		return decision{}
	case changed(g.last, pose):
		d.trigger, g.interval, g.repeated = byChange, g.elapsed, 0
	case g.elapsed >= g.interval:
		d.trigger = byTime
		if g.repeated++; g.repeated >= repeats {
			g.interval = longestInterval
		}
	default:
		return decision{}
	}
	g.last, g.elapsed = pose, 0
	if d.trigger == byStart || g.sinceLowFrequency >= lowFrequencyPeriod {
		d.lowFrequency, g.sinceLowFrequency = true, 0
	}
	return d
}

func changed(before, now emu.Pose) bool {
	return math.Abs(math.Remainder(now.Heading-before.Heading, 2*math.Pi)) > headingChange+slack ||
		now.Position.Dist(before.Position) > positionChange+slack ||
		math.Abs(now.Speed-before.Speed) > speedChange+slack
}
