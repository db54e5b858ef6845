package emu

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

// measuring returns a run with one node of protocol "p".
func measuring(declared ...string) (sim *Sim, node *Node) {
	sim = NewSim(1, time.Minute)
	sim.Deploy(Protocol{Name: "p", Measures: declared, NewAgent: func(n *Node) Agent { node = n; return nil }})
	sim.Enter(&Vehicle{Name: "a"})
	return sim, node
}

func TestAMeasureHasNumPysQuantilesAndLeavesOutTheWarmUp(t *testing.T) {
	sim, node := measuring("never")
	sim.Warmup = time.Second
	node.Measure("x", 1000)
	node.After(time.Second, func() {
		for _, x := range []float64{4, 8, math.NaN(), 2, 16, 0} {
			node.Measure("x", x)
		}
	})
	if err := sim.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	values := sim.Sections()[0].Values.(map[string]measureValues)
	x := values["x"]
	for i, got := range []float64{float64(x.Count), *x.Mean, *x.SD, *x.Min, *x.P05, *x.Median, *x.P95, *x.P99, *x.Max} {
		if want := []float64{5, 6, math.Sqrt(40), 0, 0.4, 4, 14.4, 15.68, 16}[i]; math.Abs(got-want) > 1e-12 {
			t.Errorf("statistic %d is %v, want %v", i, got, want)
		}
	}
	if text, _ := json.Marshal(values["never"]); !strings.HasPrefix(string(text), `{"count":0,"mean":null,`) {
		t.Errorf("no samples give %s", text)
	}
}

func TestQuantilesOfALongRunCoverAllOfIt(t *testing.T) {
	const count = 3 * keptSamples / 2
	m := measure{random: rand.New(rand.NewPCG(1, 2))}
	for i := range count {
		m.add(float64(i) / count)
	}
	if v := m.values(); len(m.kept) != keptSamples || math.Abs(*v.Median-0.5) > 0.002 || math.Abs(*v.P95-0.95) > 0.002 {
		t.Errorf("a ramp from 0 to 1 has the median %v and the 95th percentile %v", *v.Median, *v.P95)
	}
}

func TestAnImpossibleMeasureFailsTheRun(t *testing.T) {
	for name, value := range map[string]float64{"a.b": 1, "": 1, "=1+1": 1, "x": math.Inf(1)} {
		sim, node := measuring()
		if node.Measure(name, value); sim.Err() == nil || !strings.Contains(sim.Err().Error(), "at 0s protocol p on node a") {
			t.Errorf("%q = %v: got %v", name, value, sim.Err())
		}
	}
}
