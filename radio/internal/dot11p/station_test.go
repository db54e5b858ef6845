package dot11p

import (
	"context"
	"maps"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

const us = time.Microsecond

// air runs a script on two cars 10 m apart, and returns their frames. Package radio tests whole scenarios.
func air(t *testing.T, script func(sim *emu.Sim, send func(at emu.Time, from int, frame emu.Frame))) (frames []emu.Transmission) {
	sim, s := emu.NewSim(1, 2*time.Second), New().(*settings)
	s.Fading.Model = "none"
	if err := s.Start(sim); err != nil {
		t.Fatal(err)
	}
	sim.Deploy(emu.Protocol{Name: "mute", NewAgent: func(*emu.Node) emu.Agent { return nil }})
	sim.OnTransmission(func(f *emu.Transmission) { frames = append(frames, *f) })
	for i := range 2 {
		sim.Enter(&emu.Vehicle{Name: strconv.Itoa(i), Pose: emu.Pose{Position: geom.Point{X: float64(10 * i)}}})
	}
	script(sim, func(at emu.Time, from int, frame emu.Frame) {
		frame.From, frame.Payload = sim.Vehicles()[from], make([]byte, 300)
		sim.At(at, emu.PhaseAgent, func() { sim.Channel().Send(frame) })
	})
	if err := sim.Run(context.Background()); err != nil {
		t.Fatal(err)
	}
	return frames
}

// A frame that finds the medium busy follows it after AIFS = 32 + 13·AIFSN µs and 0 to CWmin slots of 13 µs.
func TestBackoffAfterABusyMedium(t *testing.T) {
	for priority, want := range map[emu.Priority]struct{ aifs, cwMin emu.Time }{emu.Voice: {58, 3}, emu.Video: {71, 7}, emu.BestEffort: {110, 15}, emu.Background: {149, 15}} {
		frames := air(t, func(_ *emu.Sim, send func(emu.Time, int, emu.Frame)) {
			for start := 5000 * us; start < 1500*time.Millisecond; start += 5000 * us {
				send(start, 0, emu.Frame{})
				send(start+200*us, 1, emu.Frame{Priority: priority})
			}
		})
		seen, gaps := map[emu.Time]bool{}, []emu.Time{}
		for pair := range slices.Chunk(frames, 2) {
			seen[pair[1].Start-pair[0].Start-pair[0].Airtime] = true
		}
		for slots := range want.cwMin + 1 {
			gaps = append(gaps, (want.aifs+13*slots)*us)
		}
		if got := slices.Sorted(maps.Keys(seen)); !slices.Equal(got, gaps) {
			t.Errorf("priority %d: gaps %v, want %v", priority, got, gaps)
		}
	}
}

func TestUnicastIsAcknowledgedAfterSIFSOrTriedSevenTimes(t *testing.T) {
	frames := air(t, func(sim *emu.Sim, send func(emu.Time, int, emu.Frame)) {
		send(time.Millisecond, 0, emu.Frame{To: 2})
		sim.At(100*time.Millisecond, emu.PhaseMove, func() { sim.SwitchRadio(sim.Vehicle(2), false) })
		send(time.Second, 0, emu.Frame{To: 2})
	})
	if len(frames) != 9 || !frames[1].Ack || frames[1].Start-frames[0].Start != (496+32)*us || frames[1].Airtime != 64*us || frames[8].Attempt != 6 {
		t.Errorf("frames: %+v", frames)
	}
}
