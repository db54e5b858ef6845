package intersection

import "github.com/vanemu/vanemu/emu"

// detectorLead is how many seconds at the speed limit a lane's detector lies before the stop line, as in SUMO.
const detectorLead = 2.0

// A detection is what the detectors of one phase report in a step.
type detection struct {
	// passing says that a vehicle is on a detector, and calling that one has reached it and is not over the line.
	passing, calling bool
}

func (j *junction) detect() (phases [2]detection) {
	detector := -min(detectorLead*j.SpeedLimit, j.laneLength/2)
	for _, lane := range j.in {
		for _, v := range lane {
			if v.place < detector {
				break
			}
			d := &phases[j.phaseOf(v.route)]
			d.passing = d.passing || v.was-v.Length <= detector
			d.calling = d.calling || v.place <= 0
		}
	}
	return phases
}

// An actuatedSignal holds a green, between its least and greatest length, while vehicles keep passing the detectors.
type actuatedSignal struct {
	*signalSettings
	detect func() [2]detection

	phase int
	// changing says that the phase's green is over, as it has been since changedAt; otherwise that is when it began.
	changing  bool
	changedAt emu.Time
	// passedAt is when each phase last had a vehicle on a detector.
	passedAt [2]emu.Time
}

func (s *actuatedSignal) lights(now emu.Time) [2]emu.Light {
	detections := s.detect()
	for phase, d := range detections {
		if d.passing {
			s.passedAt[phase] = now
		}
	}
	if !s.changing && s.endsGreen(now, detections[1-s.phase].calling) {
		s.changing, s.changedAt = true, now
	}
	if s.changing && now-s.changedAt >= s.Yellow+s.AllRed {
		s.phase, s.changing, s.changedAt = 1-s.phase, false, now
	}
	if s.changing {
		return s.clearing(s.phase, now-s.changedAt)
	}
	return only(s.phase, emu.Green)
}

func (s *actuatedSignal) endsGreen(now emu.Time, called bool) bool {
	green := now - s.changedAt
	gapOut, maxOut := now-s.passedAt[s.phase] >= s.MaxGap, green >= s.MaxGreen
	return green >= s.MinGreen && (gapOut || maxOut) && (called || !s.OnDemand)
}
