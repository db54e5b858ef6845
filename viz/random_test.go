package viz_test

import (
	"errors"
	"flag"
	"io"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz"
	"github.com/vanemu/vanemu/viz/internal/fixture"
)

var trials = flag.Uint64("trials", 30, "how many random runs to draw")

func pick[T any](random *rand.Rand, choices ...T) T { return choices[random.IntN(len(choices))] }

// randomRun has vehicles that believe anything, even in vehicles that never were, as a broken protocol's might.
func randomRun(random *rand.Rand) *recording.Recording {
	r, count := fixture.Empty(), pick(random, 1, 2, 5, 14, 60, 110)
	r.Map, r.Placeless = pick(random, emu.Map{}, fixture.Crossing().Map, fixture.Road(0).Map), random.IntN(2) == 0
	anyone := func() emu.NodeID { return emu.NodeID(random.IntN(count + 2)) }
	some := func() (ids []emu.NodeID) {
		for range pick(random, 0, 0, 1, 2, count) {
			ids = append(ids, anyone())
		}
		return ids
	}
	length, breadth, speed := pick(random, 0.0, 60, 5000), pick(random, 0.0, 8, 900), pick(random, 0.0, 20)
	led, silent := random.IntN(2) == 0, random.IntN(5) == 0
	for i := range count {
		v := fixture.Add(r, strconv.Itoa(i), length*random.Float64(), breadth*random.Float64(), pick(random, 0, 3.14), speed)
		v.Length, v.Unequipped = pick(random, 0, 4.5, 18), random.IntN(9) == 0
		leaves := pick(random, 11, 11, 1+random.IntN(9))
		for second := 0; second < leaves && !silent; second += 1 + random.IntN(5) {
			status := emu.Status{Role: pick(random, "", "a", "b"), View: some(), Stale: some(), Missing: some(), Light: emu.Light(random.IntN(6)), Unsafe: random.IntN(9) == 0}
			if led {
				status.Leader = pick(random, anyone(), v.ID, 1)
			}
			fixture.Say(v, second, status)
		}
		if leaves <= 10 {
			fixture.Leave(v, leaves)
		}
	}
	for second := range 10 {
		at := emu.Seconds(float64(second) + pick(random, 0, 0.3))
		r.Events = append(r.Events, emu.Event{At: at, Source: "mine", Kind: "k", Nodes: some(), Unsafe: random.IntN(3) == 0})
		r.Frames = append(r.Frames, recording.Frame{At: at, From: 1, Receptions: []recording.Reception{{To: anyone(), Fate: emu.Fate(random.IntN(8))}}})
	}
	return r
}

func TestAnyRunCanBeDrawnInAnyWay(t *testing.T) {
	drawn := uint64(0)
	for seed := range *trials {
		random := rand.New(rand.NewPCG(seed, 0))
		r := randomRun(random)
		options := pick(random, viz.Options{}, viz.Options{Event: "k:" + strconv.Itoa(1+random.IntN(10))}, viz.Options{Belief: "0"}, viz.Options{Broadcast: "0"},
			viz.Options{Follow: "0"}, viz.Options{Sheet: 2}, viz.Options{Chart: "leaders"}, viz.Options{Chart: "space-time"}, viz.Options{Belief: "0", Event: "k"})
		options.Layout, options.Width, options.Height = pick(random, "", "", "map", "road", "diagram"), pick(random, 300, 840), pick(random, 0, 0, 420)
		options.Colour = pick(random, "", "", "", "", "role", "speed", "group", "view")
		err := errors.Join(viz.PNG(io.Discard, r, options), viz.HTML(io.Discard, r, options))
		if seed%8 == 0 {
			options.Width, options.From, options.To = 300, new(emu.Seconds(1)), new(emu.Seconds(3))
			err = errors.Join(err, viz.GIF(t.Context(), io.Discard, r, options))
		}
		if _, refused := errors.AsType[*input.Error](err); err == nil {
			drawn++
		} else if !refused {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
	if 3*drawn < 2**trials {
		t.Errorf("only %d of %d were drawn, and the rest refused", drawn, *trials)
	}
}
