package jam

import (
	"fmt"
	"math"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/internal/sample"
)

const (
	// mostRows bounds the table, and with it the memory of a long run.
	mostRows = 1000
	// smallestJam is the fewest vehicles that make a jam worth detecting.
	smallestJam = 2
)

// A believer is an agent that may know its jam's ends.
type believer interface {
	ends() (reports [2]report, known bool)
}

// A tally sums samples, each of one equipped vehicle in a true jam at one instant.
type tally struct {
	asked, informed         float64
	endError                [2]float64
	lengthError, lengthBias float64
	mostHops                uint16
}

func (t *tally) add(other tally) {
	t.asked += other.asked
	t.informed += other.informed
	t.endError[front] += other.endError[front]
	t.endError[back] += other.endError[back]
	t.lengthError += other.lengthError
	t.lengthBias += other.lengthBias
	t.mostHops = max(t.mostHops, other.mostHops)
}

// A meter compares what the members believe with the true jams.
type meter struct {
	*truth
	tally
	// jamSamples and detected count samples of true jams, and those in which some member knew both ends.
	jamSamples, detected float64
	longest              *float64
	messages             [3]int64
	rows                 [][]any
	nextRow              emu.Time
	// announced is the length at which the present spell of jams last made an event, if there is such a spell.
	announced *float64
}

func newMeter(sim *emu.Sim, s *settings) *meter {
	m := &meter{truth: newTruth(sim, s)}
	sample.Every(sim, protocolName, min(s.Period, time.Second), m.sample)
	return m
}

func (m *meter) sent(why purpose) {
	if m.sim.Measuring() {
		m.messages[why]++
	}
}

func (m *meter) sample() {
	var longest *trueJam
	var ofLongest tally
	for _, j := range m.jams() {
		if len(j.vehicles) < smallestJam {
			continue
		}
		t := m.compare(&j)
		if longest == nil || j.length() > longest.length() {
			longest, ofLongest = &j, t
		}
		if m.sim.Measuring() {
			m.add(t)
			m.jamSamples++
			m.detected += min(t.informed, 1)
		}
	}
	m.announce(longest, ofLongest)
	if longest != nil && m.sim.Measuring() {
		m.record(longest, ofLongest)
	}
}

func (m *meter) compare(j *trueJam) (t tally) {
	for _, v := range j.vehicles {
		b, running := m.sim.Agent(v, protocolName).(believer)
		if !running {
			continue
		}
		t.asked++
		ends, known := b.ends()
		if !known {
			continue
		}
		t.informed++
		for e, r := range ends {
			t.endError[e] += r.at.Dist(j.ends[e].Position)
			t.mostHops = max(t.mostHops, r.hops)
		}
		excess := ends[front].at.Dist(ends[back].at) - j.length()
		t.lengthError += math.Abs(excess)
		t.lengthBias += excess
	}
	return t
}

// announce marks an event when most members of a jam first know it, when the longest has doubled, and when none is left.
func (m *meter) announce(j *trueJam, t tally) {
	const shortestToDouble = 100
	switch {
	case j == nil && m.announced != nil:
		m.announced = nil
		m.sim.Mark(emu.Event{Source: protocolName, Kind: "clear", Text: "no jam is left"})
	case j != nil && t.informed > t.asked/2 && (m.announced == nil || j.length() > 2*max(*m.announced, shortestToDouble)):
		m.announced = new(j.length())
		m.sim.Mark(emu.Event{
			Source: protocolName, Kind: "jam", Nodes: []emu.NodeID{j.ends[front].ID, j.ends[back].ID},
			Text: fmt.Sprintf("a jam of %d vehicles is %.0f m long; its members make it %.0f m",
				len(j.vehicles), j.length(), j.length()+t.lengthBias/t.informed),
		})
	}
}

var columns = []string{
	"at_s", "direction", "vehicles", "equipped", "informed", "front_x_m", "front_y_m", "back_x_m", "back_y_m",
	"length_m", "detected_length_m", "front_error_m", "back_error_m",
}

// record keeps the longest jam of one sample.
func (m *meter) record(j *trueJam, t tally) {
	if m.longest == nil || j.length() > *m.longest {
		m.longest = new(j.length())
	}
	now := m.sim.Now()
	if now < m.nextRow {
		return
	}
	interval := m.sim.Duration/mostRows + 1
	m.nextRow = now.Truncate(interval) + interval
	head, tail := j.ends[front].Position, j.ends[back].Position
	m.rows = append(m.rows, []any{
		now.Seconds(), wayOf(j.group).Compass(), len(j.vehicles), int(t.asked), int(t.informed), head.X, head.Y, tail.X, tail.Y,
		j.length(), emu.Ratio(j.length()*t.informed+t.lengthBias, t.informed),
		emu.Ratio(t.endError[front], t.informed), emu.Ratio(t.endError[back], t.informed),
	})
}
