package jam

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/protocols/internal/testbed"
	"github.com/vanemu/vanemu/protocols/lgms"
)

const (
	spacing = 50.0
	// reach covers five cars of a row.
	reach  = 260.0
	warmup = 10 * time.Second
)

func defaults() *settings { return New().(*settings) }

// newBed runs the models over lgms, on a channel that loses what is out of reach.
func newBed(t *testing.T, seed uint64, models ...emu.Model) *testbed.Bed {
	b := testbed.New(t, seed, time.Hour, append([]emu.Model{lgms.New()}, models...)...)
	b.Warmup = warmup
	b.Block(func(f *emu.Frame, to *emu.Vehicle) bool { return f.From.Position.Dist(to.Position) > reach })
	return b
}

// row parks cars from the back of a queue to its front. The indexes given have no radio.
func row(b *testbed.Bed, count int, heading float64, unequipped ...int) []*emu.Vehicle {
	cars := make([]*emu.Vehicle, count)
	for i := range cars {
		cars[i] = &emu.Vehicle{
			Name:       strconv.Itoa(b.Entered() + 1),
			Pose:       emu.Pose{Position: geom.Unit(heading).Scale(spacing * float64(i)), Heading: heading},
			Unequipped: slices.Contains(unequipped, i),
		}
		b.Enter(cars[i])
	}
	return cars
}

func finish(b *testbed.Bed) results {
	b.Until(max(b.Now(), b.Warmup) + 10*time.Second)
	return b.Sections()[1].Values.(results)
}

func role(b *testbed.Bed, v *emu.Vehicle) string {
	status, _ := b.Status(v, protocolName)
	return status.Role
}

func wantErrors(t *testing.T, got results, frontError, backError, lengthBias float64) {
	t.Helper()
	have := []float64{*got.FrontError, *got.BackError, *got.LengthBias, *got.LengthError, *got.Informed}
	want := []float64{frontError, backError, lengthBias, math.Abs(lengthBias), 1}
	if !slices.EqualFunc(have, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-6 }) {
		t.Errorf("front, back, bias, length and informed are %v, want %v", have, want)
	}
}

// Twenty gaps at five a hop make four hops, so each report is relayed by three cars and by the far end.
func TestEndsFindEachOtherHopByHop(t *testing.T) {
	for _, heading := range []float64{0, 0.5, math.Pi / 2, math.Pi, -math.Pi / 2, 7} {
		b := newBed(t, 1, defaults())
		cars := row(b, 21, heading)
		got := finish(b)
		wantErrors(t, got, 0, 0, 0)
		if *got.MostHops != 4 || got.Reports != 20 || got.Relays != 80 || got.Positions != 210 || math.Abs(*got.Longest-1000) > 1e-6 {
			t.Errorf("heading %v: %d hops in %+v", heading, *got.MostHops, got)
		}
		if roles := []string{role(b, cars[0]), role(b, cars[1]), role(b, cars[20])}; !slices.Equal(roles, []string{"back", "inside", "front"}) {
			t.Errorf("heading %v: roles %v", heading, roles)
		}
	}
}

func TestEndsWithoutRadiosAreMissed(t *testing.T) {
	b := newBed(t, 1, defaults())
	row(b, 21, 0, 0, 19, 20)
	wantErrors(t, finish(b), 100, 50, -150)
}

func TestOppositeDirectionsAreTwoJams(t *testing.T) {
	b := newBed(t, 1, defaults())
	row(b, 8, 0)
	row(b, 3, math.Pi)
	wantErrors(t, finish(b), 0, 0, 0)
}

func TestReportsGoRoundACrashedRelay(t *testing.T) {
	b := newBed(t, 1, defaults())
	cars := row(b, 21, 0)
	b.Until(warmup - 10*time.Millisecond)
	b.Crash(cars[5])
	b.Crash(cars[15])
	got := finish(b)
	if wantErrors(t, got, 0, 0, 0); *got.MostHops != 5 {
		t.Errorf("%d hops, want 5", *got.MostHops)
	}
}

// Each half, 450 m long, takes itself for the whole of 950 m, and so has one of the ends 500 m wrong.
func TestSplitNetworkSeesTwoJams(t *testing.T) {
	b := newBed(t, 1, defaults())
	row(b, 20, 0)
	b.Block(func(f *emu.Frame, to *emu.Vehicle) bool { return (f.From.ID <= 10) != (to.ID <= 10) })
	wantErrors(t, finish(b), 250, 250, -500)
}

func TestDeadChannelDetectsNothing(t *testing.T) {
	b := newBed(t, 1, defaults())
	b.Block(func(*emu.Frame, *emu.Vehicle) bool { return true })
	row(b, 5, 0)
	if got := finish(b); *got.Detected != 0 || *got.Informed != 0 || got.LengthError != nil || *got.Longest != 200 {
		t.Errorf("got %+v", got)
	}
}

func TestMembershipHasHysteresis(t *testing.T) {
	b := newBed(t, 1, defaults())
	car := row(b, 1, 0)[0]
	for _, step := range []struct {
		kmh  float64
		role string
	}{{100, "free"}, {41, "free"}, {39, "alone"}, {69, "alone"}, {71, "free"}, {50, "free"}} {
		car.Speed = step.kmh / 3.6
		b.Until(b.Now() + 3*time.Second)
		if got := role(b, car); got != step.role {
			t.Errorf("at %v km/h the car is %q, want %q", step.kmh, got, step.role)
		}
	}
	if got := finish(b); got.Longest != nil || got.Informed != nil || got.LengthError != nil {
		t.Errorf("one car made a jam: %+v", got)
	}
}

// A tampered is the protocol with every payload changed on reception.
type tampered func(payload []byte) []byte

type tamperedAgent struct {
	*agent
	change tampered
}

func (a tamperedAgent) Receive(from emu.NodeID, payload []byte) {
	a.agent.Receive(from, a.change(payload))
}

func (change tampered) Start(sim *emu.Sim) error {
	m := newMeter(sim, defaults())
	sim.Deploy(emu.Protocol{Name: protocolName, Findings: m.findings, NewAgent: func(node *emu.Node) emu.Agent {
		return tamperedAgent{newAgent(node, m.settings, nil, m.sent).(*agent), change}
	}})
	return nil
}

func TestMeterCatchesBrokenProtocols(t *testing.T) {
	b := newBed(t, 1, tampered(func(payload []byte) []byte {
		if r, valid := decodeReport(payload); valid && r.end == front && r.hops == 1 {
			r.at.X += 40
			return r.encode(nil)
		}
		return payload
	}))
	row(b, 4, 0)
	// The front itself is the one car of four that is not misled.
	wantErrors(t, finish(b), 30, 0, 30)

	b = newBed(t, 1, tampered(func(payload []byte) []byte {
		if r, valid := decodeReport(payload); valid && r.hops > 1 {
			return nil
		}
		return payload
	}))
	row(b, 21, 0)
	if got := finish(b); *got.Detected != 0 || *got.Informed != 0 || got.LengthError != nil {
		t.Errorf("without relays: %+v", got)
	}
}

func TestDamagedMessagesDoNoHarm(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	b := newBed(t, 1, tampered(func(payload []byte) []byte {
		payload = slices.Clone(payload)
		for range random.IntN(4) {
			payload[random.IntN(len(payload))] = []byte{0, 0xff, 0x7f, byte(random.Uint32())}[random.IntN(4)]
		}
		return payload[:len(payload)-random.IntN(5)/4]
	}))
	row(b, 12, 0)
	b.Until(time.Minute)
	if got := finish(b); math.IsNaN(*got.LengthError) || math.IsInf(*got.LengthError, 0) {
		t.Errorf("the length error is %v", *got.LengthError)
	}
}

// Whatever the channel did, a report is relayed at most once by each car, and all is right soon after it heals.
func TestDetectionRecoversFromLossDelayReorderingAndChurn(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 0))
		b := newBed(t, seed, defaults())
		loss, delay := 0.7*random.Float64(), emu.Seconds(2*random.Float64())
		b.Block(func(*emu.Frame, *emu.Vehicle) bool { return random.Float64() < loss })
		b.Delay = func(*emu.Frame, *emu.Vehicle) emu.Time { return emu.Time(random.Int64N(int64(delay))) }
		b.Warmup = 30 * time.Second
		cars := row(b, 2+random.IntN(15), 0)
		for b.Now() < 20*time.Second {
			b.Until(b.Now() + emu.Seconds(random.Float64()))
			car := cars[random.IntN(len(cars))]
			car.Speed = 30 * float64(random.IntN(2))
			if b.Restart(car); random.IntN(3) == 0 {
				b.Crash(car)
			}
		}
		loss, delay = 0, time.Millisecond
		for _, car := range cars {
			car.Speed = 0
			b.Restart(car)
		}
		wantErrors(t, finish(b), 0, 0, 0)
		wantNoRepeats(t, b.Sent)
	}
}

func wantNoRepeats(t *testing.T, frames []emu.Frame) {
	t.Helper()
	seen := map[[3]int64]bool{}
	for _, f := range frames {
		if r, valid := decodeReport(f.Payload); valid {
			key := [3]int64{int64(f.From.ID), int64(r.end), int64(r.sentAt)}
			if seen[key] {
				t.Fatalf("%s sent %+v twice", f.From.Name, r)
			}
			seen[key] = true
		}
	}
}

func TestJamNeedsLGMS(t *testing.T) {
	if err := New().Start(emu.NewSim(1, time.Second)); err == nil {
		t.Error("it started without")
	}
}

// Two queues stand on parallel roads 40 m apart, from 0 to 200 m and from 100 to 400 m. Taken as one jam they are
// 402 m long, so the five cars of the first err by 202 m and the seven of the second by 102 m.
func TestJamsOnParallelRoadsStayApart(t *testing.T) {
	for groupBy, want := range map[string]float64{"road": 0, "direction": math.Hypot(400, 40) - (5*200+7*300)/12.0} {
		s, b := defaults(), newBed(t, 1)
		s.GroupBy = groupBy
		for _, y := range []float64{0, 40} {
			b.Map.Lanes = append(b.Map.Lanes, emu.Lane{Shape: []geom.Point{{X: -100, Y: y}, {X: 500, Y: y}}, Width: 3.5})
		}
		if err := s.Start(b.Sim); err != nil {
			t.Fatal(err)
		}
		row(b, 5, 0)
		for _, car := range row(b, 7, 0) {
			car.Position = car.Position.Add(geom.Point{X: 100, Y: 40})
		}
		if got := finish(b); math.Abs(*got.LengthError-want) > 1e-6 || *got.Informed != 1 {
			t.Errorf("by %s: an error of %v m, want %v", groupBy, *got.LengthError, want)
		}
	}
}
