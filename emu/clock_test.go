package emu

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

type deaf struct{}

func (deaf) Receive(NodeID, []byte) {}

// clocked runs one node, named "a", and returns the warnings and the run's error.
func clocked(t *testing.T, clocks Clocks, duration Time, start func(*Sim, *Node)) (warnings string, err error) {
	t.Helper()
	sim := NewSim(1, duration)
	sim.Warn = func(message string) { warnings += message + "\n" }
	sim.Fail(clocks.Start(sim))
	sim.Deploy(Protocol{Name: "p", NewAgent: func(node *Node) Agent { start(sim, node); return deaf{} }})
	sim.Enter(&Vehicle{Name: "a"})
	err = sim.Run(t.Context())
	return warnings, err
}

func TestRoundsFollowTheVehiclesClock(t *testing.T) {
	const ms = time.Millisecond
	for own, want := range map[ClockError]Time{
		{Offset: 30 * ms}:  970 * ms,
		{Offset: -30 * ms}: 1030 * ms,
		{DriftPPM: 10000}:  990_099_010, // 1 s / 1.01
	} {
		var ended Time
		_, err := clocked(t, Clocks{Guard: 70 * ms, ByName: map[string]ClockError{"a": own}}, 2*time.Second, func(sim *Sim, node *Node) {
			node.EveryRound(100*ms, func(round int64) {
				if into := node.Now() - Time(round)*100*ms; into <= 70*ms || into > 80*ms {
					t.Errorf("%+v: sent %v into round %d", own, into, round)
				}
			}, func(round int64) {
				if round == 9 {
					ended = sim.Now()
				}
			})
		})
		if err != nil || ended != want {
			t.Errorf("%+v: the tenth round ended at %v, want %v (%v)", own, ended, want, err)
		}
	}
}

func TestATimerReadsTheTimeItAskedFor(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for range 20 {
		own, fired := ClockError{Time(random.Int64N(2e6) - 1e6), 20000*random.Float64() - 10000}, 0
		_, err := clocked(t, Clocks{ByName: map[string]ClockError{"a": own}}, time.Second, func(_ *Sim, node *Node) {
			var next func()
			next = func() {
				delay := Time(random.Int64N(2e6))
				due := node.Now() + delay
				node.After(delay, func() {
					if fired++; node.Now() != due {
						t.Fatalf("%+v: a timer for %d read %d", own, due, node.Now())
					}
					next()
				})
			}
			next()
		})
		if err != nil || fired < 900 {
			t.Errorf("%+v: %d timers fired (%v)", own, fired, err)
		}
	}
}

func TestClockKeysWithoutEffectAreNamed(t *testing.T) {
	warnings, _ := clocked(t, Clocks{Guard: 1, ByName: map[string]ClockError{"a": {}, "b": {}}}, time.Second, func(*Sim, *Node) {})
	if want := "clocks.by_name.b has no effect: no node has that id\nclocks.guard has no effect: no protocol runs in rounds\n"; warnings != want {
		t.Errorf("got %q", warnings)
	}
	_, err := clocked(t, Clocks{Guard: 80}, time.Second, func(_ *Sim, node *Node) { node.EveryRound(100, nil, nil) })
	if err == nil || !strings.Contains(err.Error(), "clocks.guard: must be under 80ns") {
		t.Errorf("a guard that fills the round: %v", err)
	}
}
