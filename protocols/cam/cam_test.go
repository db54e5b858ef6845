package cam

import (
	"math"
	"slices"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/protocols/internal/testbed"
)

// intervalsMs returns the first intervals of a node whose pose at each check is given.
func intervalsMs(count int, dcc emu.Time, poseAt func(seconds float64) emu.Pose) []int64 {
	var g generator
	var intervals []int64
	for check := 0; len(intervals) < count; check++ {
		if d := g.check(poseAt(float64(check)/10), dcc); d.trigger > byStart {
			intervals = append(intervals, d.elapsed.Milliseconds())
		}
	}
	return intervals
}

func steady(speed float64) func(float64) emu.Pose {
	return func(t float64) emu.Pose { return emu.Pose{Position: geom.Point{X: 1000 + speed*t}, Speed: speed} }
}

func TestIntervalsWorkedByHand(t *testing.T) {
	for name, c := range map[string]struct {
		poseAt func(float64) emu.Pose
		dcc    emu.Time
		want   []int64
	}{
		"at rest":                  {steady(0), 0, []int64{1000, 1000}},
		"50 km/h":                  {steady(13.9), 0, []int64{300, 300}},
		"30 m/s":                   {steady(30), 0, []int64{200, 200}},
		"exactly 4 m is no change": {steady(40), 0, slices.Repeat([]int64{200}, 50)},
		"45 m/s":                   {steady(45), 0, []int64{100, 100}},
		"congestion control":       {steady(45), 250 * time.Millisecond, []int64{300, 300}},
		"never over a second":      {steady(45), 3 * time.Second, []int64{1000, 1000}},
		"1.1 m/s² from rest":       {func(t float64) emu.Pose { return emu.Pose{Speed: 1.1 * t} }, 0, []int64{500, 500}},
		"15°/s through due west": {func(t float64) emu.Pose {
			return emu.Pose{Heading: math.Remainder((178+15*t)*math.Pi/180, 2*math.Pi)}
		}, 0, []int64{300, 300}},
		"three repeats after a change": {func(t float64) emu.Pose { return emu.Pose{Speed: 3 * min(t, 0.2)} }, 0, []int64{200, 200, 200, 200, 1000}},
	} {
		if got := intervalsMs(len(c.want), c.dcc, c.poseAt); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v ms, want %v", name, got, c.want)
		}
	}
}

func TestEveryThirdCAMAt5HzHoldsTheLowFrequencyContainer(t *testing.T) {
	bed := testbed.New(t, 1, time.Minute, &settings{Bytes: 100, LowFrequency: 50})
	car := bed.Add(1)[0]
	bed.OnMove(func() { car.Position.X += 3 })
	bed.Until(1400 * time.Millisecond)
	var sizes []int
	for _, frame := range bed.Sent {
		sizes = append(sizes, len(frame.Payload))
	}
	if want := []int{150, 100, 100, 150, 100, 100, 150}; !slices.Equal(sizes, want) {
		t.Errorf("got %v bytes, want %v", sizes, want)
	}
	want := "7 CAMs of 121 bytes, on average 200 ms apart; 86% triggered by a change of position, speed or heading"
	if got := bed.Sections()[0].Lines[0]; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}
