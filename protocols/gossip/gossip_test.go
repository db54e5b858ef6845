package gossip

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/internal/testbed"
)

func group(t *testing.T, seed uint64, nodes int, s emu.Model) *testbed.Bed {
	bed := testbed.New(t, seed, time.Hour, s)
	bed.Add(nodes)
	return bed
}

func resultsAt(bed *testbed.Bed, at emu.Time) results {
	bed.Until(at)
	return bed.Sections()[0].Values.(results)
}

func wantViews(t *testing.T, bed *testbed.Bed, ids ...emu.NodeID) {
	t.Helper()
	for _, id := range ids {
		if got, _ := bed.Status(bed.Vehicle(id), name); !slices.Equal(got.View, ids) || len(got.Stale)+len(got.Missing) > 0 {
			t.Errorf("at %v node %d has %+v, want %v", bed.Now(), id, got, ids)
		}
	}
}

func TestAnIdleNodeCostsAPingAndAnAckAPeriod(t *testing.T) {
	if got := resultsAt(group(t, 1, 6, New()), 50*time.Second); got.Messages != 2*6*50 {
		t.Errorf("%+v", got)
	}
}

// With delivery p, a probe takes 1 + p messages. It fails with 1 - p², and each helper then adds 1 + p + p² + p³.
func TestMessagesUnderLoss(t *testing.T) {
	const p = 0.9
	bed, random := group(t, 1, 8, &settings{Period: time.Second, Helpers: 3, SuspicionPeriods: 100}), rand.New(rand.NewPCG(1, 1))
	bed.Block(func(*emu.Frame, *emu.Vehicle) bool { return random.Float64() > p })
	got, want := resultsAt(bed, 1000*time.Second), 1+p+(1-p*p)*3*(1+p+p*p+p*p*p)
	// A probe's cost has a deviation of 4, so the mean of 8,000 has one of 0.045.
	if each := float64(got.Messages) / 8000; math.Abs(each-want) > 0.15 || got.FalseConfirmations > 0 {
		t.Errorf("%.3f messages a probe, want %.3f: %+v", each, want, got)
	}
}

// Of two nodes, the other pings half a period after the crash on average, suspects a period later, and waits five more.
func TestTimeToFindACrash(t *testing.T) {
	const runs = 200
	sum := 0.0
	for seed := range uint64(runs) {
		bed := group(t, seed, 2, New())
		bed.Until(3 * time.Second)
		bed.Crash(bed.Vehicle(2))
		sum += *resultsAt(bed, 12*time.Second).Detection
	}
	if mean := sum / runs; math.Abs(mean-6.5) > 0.07 {
		t.Errorf("found after %.3f s, want 6.5", mean)
	}
}

func TestViewsFollowJoinsCrashesAndRestarts(t *testing.T) {
	for seed := range uint64(10) {
		bed := group(t, seed, 4, New())
		// The helpers vouch for a node that one member cannot hear.
		bed.Block(func(frame *emu.Frame, to *emu.Vehicle) bool { return frame.From.ID == 1 && to.ID == 2 })
		bed.Until(5 * time.Second)
		bed.Add(1)
		bed.Crash(bed.Vehicle(3))
		bed.Until(30 * time.Second)
		wantViews(t, bed, 1, 2, 4, 5)
		bed.Restart(bed.Vehicle(3))
		got := resultsAt(bed, time.Minute)
		wantViews(t, bed, 1, 2, 3, 4, 5)
		if got.FailuresDetected != 1 || got.FalseConfirmations != 0 {
			t.Errorf("seed %d: %+v", seed, got)
		}
	}
}

func TestASuspectRefutesAShortSilence(t *testing.T) {
	for silence, wantWrong := range map[emu.Time]bool{2500 * time.Millisecond: false, 12 * time.Second: true} {
		bed := group(t, 1, 3, New())
		bed.Block(func(frame *emu.Frame, _ *emu.Vehicle) bool { return frame.From.ID == 3 && bed.Now() < silence })
		if got := resultsAt(bed, time.Minute); got.FalseConfirmations > 0 != wantWrong || got.PingRequests == 0 {
			t.Errorf("silent for %v: %+v", silence, got)
		}
		wantViews(t, bed, 1, 2, 3)
	}
}

func FuzzDecode(f *testing.F) {
	f.Add((&message{kind: ack, target: 1, asker: 2, news: []item{{3, 4, suspect}}}).appendTo(nil))
	f.Fuzz(func(t *testing.T, payload []byte) {
		if m, wellFormed := decode(payload); wellFormed && !slices.Equal(m.appendTo(nil), payload) {
			t.Errorf("% x comes back as %+v", payload, m)
		}
	})
}
