package radio_test

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/vanemu/vanemu/emu"
)

const slot = 13 * us

// edca has the AIFS and the least window of IEEE 802.11 outside a BSS, as ns-3 and Veins have them.
var edca = map[emu.Priority]struct {
	aifs   emu.Time
	window int
}{emu.Voice: {58 * us, 3}, emu.Video: {71 * us, 7}, emu.BestEffort: {110 * us, 15}, emu.Background: {149 * us, 15}}

// wantBackoffs checks that gaps are a wait and then every whole number of slots up to a window.
func wantBackoffs(t *testing.T, gaps []emu.Time, wait emu.Time, window int) {
	t.Helper()
	seen, want := map[emu.Time]bool{}, []emu.Time{}
	for _, gap := range gaps {
		seen[gap] = true
	}
	for slots := range window + 1 {
		want = append(want, wait+emu.Time(slots)*slot)
	}
	if got := slices.Sorted(maps.Keys(seen)); !slices.Equal(got, want) {
		t.Errorf("gaps of %v, want %v", got, want)
	}
}

func gapsBetween(first, second []emu.Transmission) (gaps []emu.Time) {
	for i := range min(len(first), len(second)) {
		gaps = append(gaps, second[i].Start-end(first[i]))
	}
	return gaps
}

func TestIdleMediumCostsAtMostASlot(t *testing.T) {
	r := play(t, row(0, 10), func(r *rig) { r.send(10*ms, 1, 0, 298, emu.BestEffort) }, "duration=1s")
	f := r.frames[0]
	if wait := f.Start - 10*ms; wait <= 0 || wait > slot || (f.Start-110*us)%slot != 0 {
		t.Errorf("sent at %v, want the next slot boundary", f.Start)
	}
	equal(t, "airtime", f.Airtime, 496*us)
	equal(t, "time of delivery", r.handed[0].at, end(f))
	near(t, "latency", r.Latency["mean_s"], (end(f) - 10*ms).Seconds(), 1e-12)
	near(t, "busy ratio", *r.BusyRatio, (496e-6+492e-6)/2, 1e-12)
}

func TestBackoffOfEachCategory(t *testing.T) {
	for priority, want := range edca {
		deferring := play(t, row(0, 10), func(r *rig) {
			r.each(4*ms, func(start emu.Time) {
				r.send(start, 1, 0, 300, emu.BestEffort)
				r.send(start+100*us, 2, 0, 300, priority)
			})
		}, "duration=1s")
		wantBackoffs(t, gapsBetween(deferring.sentBy(1), deferring.sentBy(2)), want.aifs, want.window)

		backToBack := play(t, row(0, 10), func(r *rig) {
			for range 250 {
				r.send(ms, 1, 0, 300, priority)
			}
		}, "duration=1s")
		wantBackoffs(t, gapsBetween(backToBack.frames, backToBack.frames[1:]), want.aifs, want.window)
	}
}

// Two backoffs of 0 to 15 slots are equal one time in 16, and then neither node hears the other.
func TestEqualBackoffsCollide(t *testing.T) {
	r := play(t, row(-10, 10, 0), func(r *rig) {
		r.each(4*ms, func(start emu.Time) {
			r.send(start, 3, 0, 300, emu.BestEffort)
			r.send(start+100*us, 1, 0, 300, emu.BestEffort)
			r.send(start+200*us, 2, 0, 300, emu.BestEffort)
		})
	}, "duration=16s")
	near(t, "half duplex", r.share(1, 2, emu.LostHalfDuplex), 1.0/16, 0.012)
	equal(t, "collisions between them", r.share(1, 3, emu.LostCollision), r.share(1, 2, emu.LostHalfDuplex))
	// The later of the two has counted down with the earlier, and has 0 to 14 slots left.
	var gaps []emu.Time
	for i := 2; i < len(r.frames); i += 3 {
		if first, second := r.frames[i-1], r.frames[i]; first.Start != second.Start {
			gaps = append(gaps, second.Start-end(first))
		}
	}
	wantBackoffs(t, gaps, 110*us, 14)
}

func TestInternalCollisionGoesToTheHigherCategory(t *testing.T) {
	r := play(t, row(0, 10), func(r *rig) {
		r.each(4*ms, func(start emu.Time) {
			r.send(start, 1, 0, 100, emu.BestEffort)
			r.send(start, 1, 0, 100, emu.Voice)
		})
	}, "duration=2s")
	var voice, bestEffort []emu.Transmission
	for pair := range slices.Chunk(r.frames, 2) {
		equal(t, "first category", pair[0].Priority, emu.Voice)
		voice, bestEffort = append(voice, pair[0]), append(bestEffort, pair[1])
	}
	wantBackoffs(t, gapsBetween(voice, bestEffort), 110*us, 31)
}

func TestCarrierSense(t *testing.T) {
	// A receiver that locks on to a frame defers to it at any power.
	const deaf = "radio.sensitivity_dbm=-70"
	for dBm, defers := range map[float64]bool{-84.9: true, -85.1: false} {
		r := play(t, row(0, at(dBm)), func(r *rig) {
			r.send(ms, 1, 0, 300, emu.BestEffort)
			r.send(ms+100*us, 2, 0, 300, emu.BestEffort)
		}, "duration=1s", deaf)
		equal(t, fmt.Sprintf("deferring at %g dBm", dBm), r.sentBy(2)[0].Start > end(r.sentBy(1)[0]), defers)
	}
	summed := play(t, row(-at(-87), at(-87), 0), func(r *rig) {
		r.send(ms, 1, 0, 300, emu.BestEffort)
		r.send(ms+50*us, 2, 0, 300, emu.BestEffort)
		r.send(ms+100*us, 3, 0, 300, emu.BestEffort)
	}, "duration=1s", deaf)
	equal(t, "deferring to two frames of -87 dBm", summed.sentBy(3)[0].Start > end(summed.sentBy(1)[0]), true)
}

func TestDamagedFrameIsFollowedByEIFS(t *testing.T) {
	r := play(t, row(0, at(-88)), func(r *rig) {
		r.each(4*ms, func(start emu.Time) {
			r.send(start, 1, 0, 1000, emu.BestEffort)
			r.send(start+100*us, 2, 0, 100, emu.BestEffort)
		})
	}, "duration=1s", "radio.rate_mbps=27")
	equal(t, "delivered", r.Delivered, 0)
	wantBackoffs(t, gapsBetween(r.sentBy(1), r.sentBy(2)), 230*us, 15)
}

func TestQueueIsBounded(t *testing.T) {
	flood := func(r *rig) {
		for range 100 {
			r.send(ms, 1, 0, 298, emu.Voice)
		}
	}
	full := play(t, row(0, 10), flood, "duration=1s", "radio.queue_frames=30")
	equal(t, "sent", full.Sent, 30)
	equal(t, "dropped when full", full.Drops["full"], 70)

	// A frame takes 496 + 58 + 0 to 39 µs, so the ninth starts within 5 ms and the eleventh does not.
	old := play(t, row(0, 10), flood, "duration=1s", "radio.queue_lifetime=5ms")
	near(t, "sent", float64(old.Sent), 9.5, 0.5)
	equal(t, "expired", old.Drops["expired"], 100-old.Sent)
}

func TestUnicastIsAcknowledged(t *testing.T) {
	r := play(t, row(0, 10, 20), func(r *rig) { r.send(ms, 1, 2, 300, emu.BestEffort) }, "duration=1s", "radio.rate_mbps=9")
	if len(r.frames) != 2 || len(r.handed) != 1 {
		t.Fatalf("%d frames and %d deliveries, want 2 and 1", len(r.frames), len(r.handed))
	}
	data, ack := r.frames[0], r.frames[1]
	if !ack.Ack || ack.Start != end(data)+32*us || ack.Airtime != 64*us || ack.RateMbps != 6 || ack.To != 1 {
		t.Errorf("the ACK is %+v", ack)
	}
	equal(t, "receiver", r.handed[0].to, 2)
	equal(t, "offered", r.Offered, 2)
	equal(t, "acknowledged", r.Unicast["acknowledged"], 1)
}

func TestUnicastRetriesWithADoublingWindow(t *testing.T) {
	r := play(t, row(0, 1e5), func(r *rig) {
		r.each(50*ms, func(start emu.Time) { r.send(start, 1, 2, 100, emu.Video) })
	}, "duration=10s")
	equal(t, "frames", r.Sent, 7*199)
	equal(t, "failed", r.Unicast["failed"], 199)
	equal(t, "retries", r.Unicast["retries"], 6*199)
	var gaps []emu.Time
	for i, f := range r.frames {
		if equal(t, "attempt and sequence", [2]int{f.Attempt, int(f.Sequence)}, [2]int{i % 7, i / 7}); f.Attempt > 0 {
			gaps = append(gaps, f.Start-end(r.frames[i-1]))
		}
	}
	wantBackoffs(t, gaps, 85*us+71*us, 15)
}

func TestLostAcksDoNotDuplicateTheMessage(t *testing.T) {
	r := play(t, row(0, at(-80)), func(r *rig) { r.send(ms, 1, 2, 100, emu.BestEffort) },
		"duration=1s", "radio.by_name.2.tx_power_dbm=0")
	equal(t, "deliveries", len(r.handed), 1)
	equal(t, "duplicates", r.Unicast["duplicates"], 6)
	equal(t, "ACKs", r.Unicast["acks"], 7)
	equal(t, "failed", r.Unicast["failed"], 1)
}

// Node 3 hears the data but not the ACK, so only the reservation in the data keeps it off the ACK.
func TestOverheardUnicastReservesTheMedium(t *testing.T) {
	r := play(t, row(0, at(-90), -at(-90)), func(r *rig) {
		r.each(20*ms, func(start emu.Time) {
			r.send(start, 1, 2, 100, emu.BestEffort)
			r.send(start+100*us, 3, 0, 100, emu.Voice)
		})
	}, "duration=1s", "radio.rate_mbps=3")
	wantBackoffs(t, gapsBetween(r.sentBy(1), r.sentBy(3)), 32*us+88*us+58*us, 3)
}

func TestFramesInFlightKeepTheirFates(t *testing.T) {
	r := play(t, row(0, 10, 20, 30), func(r *rig) {
		r.send(ms, 1, 0, 300, emu.BestEffort)
		r.send(ms, 1, 0, 300, emu.BestEffort)
		r.At(ms+200*us, emu.PhaseFault, func() {
			r.Leave(r.Vehicle(1))
			r.Leave(r.Vehicle(2))
			r.Crash(r.Vehicle(3))
			r.Enter(&emu.Vehicle{Name: "late"})
		})
		r.send(r.Duration-100*us, 4, 0, 300, emu.BestEffort)
	}, "duration=1s")
	equal(t, "sent", r.Sent, 2)
	equal(t, "offered", r.Offered, 4)
	equal(t, "dropped with the sender", r.Drops["off_air"], 1)
	for to, want := range map[emu.NodeID]emu.Fate{2: emu.LostRange, 3: emu.LostChannel, 4: emu.Delivered} {
		equal(t, fmt.Sprint("fate at ", to), reception(r.frames[0], to).Fate, want)
	}
	equal(t, "fate after the end", reception(r.frames[1], 5).Fate, emu.Delivered)
	equal(t, "handed to protocols", len(r.handed), 1)
}
