package lazy

import (
	"math/rand/v2"
	"reflect"
	"testing"

	"github.com/vanemu/vanemu/emu"
)

const (
	seeds   = 40
	turmoil = 20 * second
	calm    = 120 * second
)

// randomScene has joins, leaves, crashes, restarts and tasks fall at random, on a channel that loses and reorders.
func randomScene(t *testing.T, seed uint64, maxLoss float64) (*scene, *rand.Rand) {
	random := rand.New(rand.NewPCG(seed, 0))
	upTo := func(span emu.Time) emu.Time { return emu.Time(random.Int64N(int64(span))) }
	nodes := 3 + random.IntN(6)
	s := withMembers(1 + random.IntN(nodes))
	s.JoinInterval, s.Helpers, s.WaitTimeout = emu.Time(random.IntN(3))*200*ms, 1+random.IntN(3), 200*ms+upTo(2*second)
	s.AckTimeout = 2 * second
	sc := newScene(t, seed, s, nodes, (*machine).step)
	loss, longestDelay := random.Float64()*maxLoss, ms+upTo(300*ms)
	sc.Block(func(*emu.Frame, *emu.Vehicle) bool { return random.Float64() < loss })
	sc.Delay = func(*emu.Frame, *emu.Vehicle) emu.Time { return upTo(longestDelay) }
	for range 12 {
		v, action := sc.nodes[random.IntN(nodes)], random.IntN(8)
		sc.At(upTo(turmoil), emu.PhaseFault, func() {
			switch a := agentOn(sc.Sim, v); {
			case a == nil:
				sc.Restart(v)
			case action < 2:
				sc.Crash(v)
			case action < 3:
				a.handle(event{cause: askToLeave})
			case action < 5:
				sc.Add(1)
			case len(a.list) > 0:
				a.handle(event{cause: askForTask, peer: a.list[random.IntN(len(a.list))]})
			}
		})
	}
	return sc, random
}

func TestPropertiesHoldUnderLossReorderingAndChurn(t *testing.T) {
	var seen results
	for seed := range uint64(seeds) {
		sc, _ := randomScene(t, seed, 0.4)
		r := sc.after(turmoil + calm)
		if r.Violations != 0 || r.FalseConfirmations != 0 || r.Busy != 0 || r.Groups > 1 {
			t.Errorf("seed %d: %+v", seed, r)
		}
		for _, v := range sc.Vehicles() {
			if a := agentOn(sc.Sim, v); a != nil && r.Members > 0 && (a.state != idle && a.state != left || len(a.transport.pending) > 0) {
				t.Errorf("seed %d: node %d ends %s, with messages for %d", seed, v.ID, a.state, len(a.transport.pending))
			}
		}
		seen.Yields, seen.Leaves, seen.Confirmations = seen.Yields+r.Yields, seen.Leaves+r.Leaves, seen.Confirmations+r.Confirmations
	}
	if min(seen.Yields, seen.Leaves, seen.Confirmations) < seeds/5 {
		t.Errorf("the scenes are too tame: %+v", seen)
	}
}

// Links that fail for long break the paper's assumptions, and so its invariants. But once they work, nobody may hang.
func TestGroupsComeToRestAfterLinksHeal(t *testing.T) {
	wronged := 0
	for seed := range uint64(seeds) {
		sc, random := randomScene(t, seed, 0.2)
		for range 3 {
			side, oneWay, from := random.Uint64(), random.IntN(3) == 0, emu.Time(random.Int64N(int64(turmoil)))
			until := from + emu.Time(random.Int64N(int64(turmoil)))
			sc.Block(func(f *emu.Frame, to *emu.Vehicle) bool {
				a, b := side>>f.From.ID&1, side>>to.ID&1
				return sc.Now() >= from && sc.Now() < until && (a > b || a < b && !oneWay)
			})
		}
		r := sc.after(2*turmoil + calm)
		if r.Busy != 0 || r.Violated[noUnpromptedConfirmation] != 0 {
			t.Errorf("seed %d: %+v", seed, r)
		}
		if r.Groups > 1 && r.Violated[idleConsistency] == 0 {
			t.Errorf("seed %d: a split went unreported: %+v", seed, r)
		}
		wronged += r.FalseConfirmations
	}
	if wronged < seeds/2 {
		t.Errorf("only %d false confirmations: the scenes are too tame", wronged)
	}
}

func TestSameSeedSendsTheSameFrames(t *testing.T) {
	var payloads [2][][]byte
	for i := range payloads {
		sc, _ := randomScene(t, 7, 0.4)
		sc.after(turmoil)
		for _, frame := range sc.Sent {
			payloads[i] = append(payloads[i], frame.Payload)
		}
	}
	if len(payloads[0]) == 0 || !reflect.DeepEqual(payloads[0], payloads[1]) {
		t.Error("two runs differ")
	}
}

func TestLinkDeliversEachMessageOnce(t *testing.T) {
	const count = 500
	arrived := map[uint32]int{}
	sc := newScene(t, 1, withMembers(2), 2, func(_ *machine, e event) {
		if e.cause == received {
			arrived[e.round]++
		}
	})
	random := rand.New(rand.NewPCG(1, 2))
	sc.Block(func(*emu.Frame, *emu.Vehicle) bool { return random.Float64() < 0.6 })
	sc.Delay = func(*emu.Frame, *emu.Vehicle) emu.Time { return emu.Time(random.Int64N(int64(second))) }
	for round := range uint32(count) {
		sc.agent(1).send(sc.agent(2).self, message{kind: finish, round: round})
		sc.Until(sc.Now() + 100*ms)
	}
	sc.after(60 * second)
	for round := range uint32(count) {
		if arrived[round] != 1 {
			t.Errorf("message %d arrived %d times", round, arrived[round])
		}
	}
	if kept := len(sc.agent(2).transport.received[sc.agent(1).self].seen); kept > count/4 {
		t.Errorf("the receiver still keeps %d sequence numbers", kept)
	}
}

func TestDamagedFramesDoNoHarm(t *testing.T) {
	sc, random := randomScene(t, 3, 0)
	sc.after(turmoil)
	for _, frame := range sc.Sent[:len(sc.Sent):len(sc.Sent)] {
		p, wellFormed := decode(frame.Payload)
		if !wellFormed || !reflect.DeepEqual(p.appendTo(nil), frame.Payload) {
			t.Fatalf("% x does not survive decoding", frame.Payload)
		}
		if _, wellFormed := decode(frame.Payload[:len(frame.Payload)-1]); wellFormed {
			t.Fatalf("% x is taken when cut short", frame.Payload)
		}
		frame.Payload[random.IntN(len(frame.Payload))] = byte(random.IntN(int(kinds) + 2))
		if to := sc.Vehicle(frame.To); to != nil {
			sc.Deliver(&frame, to)
		}
	}
	sc.after(turmoil)
}
