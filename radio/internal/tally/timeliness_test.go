package tally

import (
	"math/rand/v2"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

// With a period T and independent loss p, the time between receptions is geometric: its mean is T/(1 - p), the mean
// age is T(1 + p)/(2(1 - p)) plus the delay, and a window of k periods is empty with probability p^k.
func TestTimelinessUnderIndependentLoss(t *testing.T) {
	settings := Defaults()
	settings.AwarenessWindow = 200 * ms
	r, random := newRig(4, 10*time.Minute, settings), rand.New(rand.NewPCG(1, 0))
	r.fate = func(emu.Time, roster.Node, roster.Node) emu.Fate { return lostIf(random.IntN(2) == 0, emu.LostChannel) }
	r.queued = 30 * ms
	r.allBeacon(100 * ms)
	v := r.run(t)
	bin := v.ByDistance[0]
	near(t, "mean IRT", *bin.MeanIRT, 0.2, 0.003)
	near(t, "95% of IRT, where 1 - 1/2⁵ first passes it", *bin.P95IRT, 0.5, 0.002)
	near(t, "age", *bin.MeanAoI, 0.15+0.0305, 0.003)
	near(t, "awareness", *bin.Awareness, 0.75, 0.007)
	if v.ByDistance[1].MeanIRT != nil || v.ByDistance[1].Awareness != nil || *v.Timeliness.MeanAoI != *bin.MeanAoI {
		t.Errorf("%+v beyond the nodes, and %+v within the intended range", v.ByDistance[1], v.Timeliness)
	}
}

// Node 1 hears the frames that start from 0 s to 2 s, and then none up to the last, at 10 s. Node 2 hears none.
func TestTimelinessOfALinkThatFallsSilent(t *testing.T) {
	r := newRig(3, 10001*ms, Defaults())
	r.roster.Vehicles[2].Position.X = 400
	r.fate = func(at emu.Time, _, to roster.Node) emu.Fate {
		return lostIf(at > 2*time.Second || to == 2, emu.LostBuilding)
	}
	r.beacon(0, 0, time.Second, r.sim.Duration)
	v := r.run(t)
	near(t, "mean IRT", *v.ByDistance[0].MeanIRT, 1, 1e-9)
	near(t, "age: two ramps of 1 s and one of 8 s", *v.ByDistance[0].MeanAoI, (0.5+0.5+32)/10+airtime.Seconds(), 1e-9)
	near(t, "awareness", *v.ByDistance[0].Awareness, 0.3, 1e-9)
	near(t, "awareness within the intended range", *v.Timeliness.Awareness, 0.3, 1e-9)
	if far := v.ByDistance[8]; *far.Awareness != 0 || far.MeanAoI != nil || far.MeanIRT != nil {
		t.Errorf("a link that never delivers: %+v", far.Timeliness)
	}
}

// The first half of the row is heard at every frame and the second at every fourth: 1 + 1/4 receptions in 2 periods.
func TestSampledSendersAreNotTheFirstFew(t *testing.T) {
	settings := Defaults()
	settings.TimedSenders = new(20)
	r := newRig(80, 4*time.Second, settings)
	r.fate = func(at emu.Time, from, _ roster.Node) emu.Fate {
		return lostIf(from >= 40 && at/(100*ms)%4 != 0, emu.LostChannel)
	}
	r.allBeacon(100 * ms)
	v := r.run(t)
	near(t, "one broadcast in", float64(v.Timeliness.SampledOneIn), 16, 0)
	near(t, "mean IRT", *v.Timeliness.MeanIRT, 0.2/1.25, 0.015)
}
