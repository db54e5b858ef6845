package sumo_test

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/scenarios"
)

type silent struct{}

func (silent) Receive(emu.NodeID, []byte) {}

// deploying runs a function on every vehicle as it enters, in place of a protocol.
func deploying(start func(*emu.Node), observe script) scenarios.Options {
	return observing(func(sim *emu.Sim) {
		sim.Deploy(emu.Protocol{Name: "script", NewAgent: func(n *emu.Node) emu.Agent {
			start(n)
			return silent{}
		}})
		observe(sim)
	})
}

// The script overrules the protocol's lights just before every step.
func TestADriverObeysOnlyItsOwnLight(t *testing.T) {
	t.Parallel()
	for _, step := range []string{"0.1", "1"} {
		w := newTown(t, oneJunction+"--tls.set A0")
		w.configure(`<vType id="DEFAULT_VEHTYPE" decel="2" sigma="0" speedDev="0"/>
			<flow id="v" from="left0A0" to="A0right0" begin="0" number="2" period="2" departSpeed="max"/>`, "end=50", "step-length="+step)
		nodes, nearest := map[string]*emu.Node{}, map[string]float64{}
		speed, hardest := 0.0, 0.0
		w.run(deploying(func(n *emu.Node) { nodes[n.Name()] = n }, func(sim *emu.Sim) {
			sim.Every(sim.Step, emu.PhaseObserve, func() {
				for name, n := range nodes {
					// The first has green, and the second, close behind it, has red.
					sim.At(sim.Now()+sim.Step-1, emu.PhaseObserve, func() { n.Show(map[string]emu.Light{"v.0": emu.Green, "v.1": emu.Red}[name]) })
					if n.Way().Crossing != nil {
						nearest[name] = n.Way().Distance
					}
					if name == "v.1" {
						speed, hardest = n.Pose().Speed, max(hardest, (speed-n.Pose().Speed)/sim.Step.Seconds())
					}
				}
			})
		}), "mobility.control=vtl")
		// For a red, SUMO brakes at up to its tls.yellow.min-decel of 3 m/s².
		if nearest["v.0"] >= 0 || nearest["v.1"] < 0 || nearest["v.1"] > 2 || hardest > 3.01 {
			t.Errorf("with steps of %s s, they end at %v m from the line, and the second brakes at %.1f m/s²", step, nearest, hardest)
		}
	}
}

func TestNothingButTheirLightsKeepsVehiclesApart(t *testing.T) {
	t.Parallel()
	w := newTown(t, oneJunction)
	w.configure(crossTraffic(400, 200), "end=450", "step-length=0.2")
	for _, test := range []struct {
		settings []string
		safe     bool
		some     string
	}{
		{nil, true, "protocols.vtl.elections"},
		{[]string{"radio.loss=1"}, true, "protocols.vtl.fallbacks"},
		{[]string{"mobility.equipped_share=0.5"}, true, "protocols.vtl.elections"},
		{[]string{"radio.loss=1", "protocols.vtl.oracle=blind"}, false, "traffic.forced_yields"},
	} {
		got := w.run(scenarios.Options{}, slices.Concat(perfect, test.settings, []string{"mobility.junctions=all"})...)
		if (got("traffic.conflicts") == 0) != test.safe || got(test.some) == 0 || got("traffic.arrived") != got("traffic.entered") || got("traffic.teleports") > 0 {
			t.Errorf("%v: %v conflicts, %v %s; %v of %v arrived",
				test.settings, got("traffic.conflicts"), got(test.some), test.some, got("traffic.arrived"), got("traffic.entered"))
		}
	}
}

var towns = flag.Int("towns", 3, "how many random towns to try")

// randomTrips joins random edges, some of which lie within crossings.
func randomTrips(w town, random *rand.Rand, count int, span float64) string {
	edges := regexp.MustCompile(`<edge id="([^:"][^"]*)"`).FindAllStringSubmatch(w.read("town.net.xml"), -1)
	trips := `<vType id="0"/><vType id="1" carFollowModel="IDM" decel="2.5"/><vType id="2" vClass="bus"/>`
	for i := range count {
		trips += fmt.Sprintf(`<trip id="%d" type="%d" depart="%.0f" from="%s" to="%s" departLane="best"/>`,
			i, random.IntN(11)/5, span*float64(i)/float64(count), edges[random.IntN(len(edges))][1], edges[random.IntN(len(edges))][1])
	}
	return trips
}

func TestRandomTownsRunWithoutAConflict(t *testing.T) {
	t.Parallel()
	for seed := range *towns {
		random := rand.New(rand.NewPCG(uint64(seed), 0))
		pick := func(options ...string) string { return options[random.IntN(len(options))] }
		shape := fmt.Sprintf("--rand --rand.iterations 20 --rand.min-distance 25 --rand.max-distance 140 --seed %d %s %s %s", seed+1,
			[]string{"--lefthand", ""}[seed%2], pick("-L 1", "-L 2", "-L 1 --turn-lanes 1"), pick("-j traffic_light --tls.join", "-j priority", "-j right_before_left"))
		step, share := pick("0.2", "0.5", "1"), pick("1", "1", "0.6")
		w := newTown(t, shape)
		w.configure(randomTrips(w, random, 60, 150), "end=500", "ignore-route-errors=true", "step-length="+step)
		got := w.run(scenarios.Options{}, append(perfect, "mobility.junctions=all", "mobility.equipped_share="+share)...)
		if got("traffic.conflicts")+got("protocols.vtl.conflicting_green_s")+got("traffic.teleports")+got("traffic.unfinished") > 0 || got("protocols.vtl.elections") == 0 {
			t.Errorf("%s, steps of %s s, %s equipped: %v conflicts, %v s of conflicting greens, %v teleports, %v unfinished", shape, step, share,
				got("traffic.conflicts"), got("protocols.vtl.conflicting_green_s"), got("traffic.teleports"), got("traffic.unfinished"))
		}
	}
}

func TestPedestriansGetAcrossUnderVirtualLights(t *testing.T) {
	t.Parallel()
	w := newTown(t, oneJunction+"--tls.set A0 --sidewalks.guess --crossings.guess")
	w.configure(crossTraffic(250, 200)+`<personFlow id="walker" begin="0" end="100" period="10" departPos="170">
		<walk from="left0A0" to="A0top0" arrivalPos="20"/></personFlow>`, "end=260", "step-length=0.5")
	walking := 0
	got := w.run(observing(func(sim *emu.Sim) {
		sim.At(200*time.Second, emu.PhaseObserve, func() {
			walking = len(slices.DeleteFunc(slices.Clone(sim.Vehicles()), func(v *emu.Vehicle) bool { return v.Kind != "person" }))
		})
	}), perfect...)
	if walking > 0 || got("mobility.pedestrians") != 10 || got("traffic.conflicts")+got("traffic.collisions") > 0 {
		t.Errorf("%d of %v still walk; %v conflicts, %v collisions", walking, got("mobility.pedestrians"), got("traffic.conflicts"), got("traffic.collisions"))
	}
}

func TestDriversFollowAdvice(t *testing.T) {
	t.Parallel()
	for side, toLeft := range map[string]int{"": 1, "--lefthand": -1} {
		w := newTown(t, "--grid --grid.x-number 2 --grid.y-number 1 --grid.length 1000 -L 2 "+side)
		w.configure(`<vType id="DEFAULT_VEHTYPE" sigma="0" speedDev="0"/><trip id="v" depart="0" departSpeed="max" from="A0B0" to="A0B0"/>`, "end=30", "step-length=0.2")
		var poses []emu.Pose
		w.run(deploying(func(n *emu.Node) {
			n.After(5*time.Second, func() { n.AdviseSpeed(5); n.AdviseLaneChange(toLeft) })
			n.After(15*time.Second, func() { n.AdviseSpeed(math.Inf(1)) })
		}, func(sim *emu.Sim) {
			sim.Every(12*time.Second, emu.PhaseObserve, func() { poses = append(poses, sim.Named("v").Pose) })
		}))
		// The road runs east, so left is north.
		if moved := poses[1].Position.Y - poses[0].Position.Y; poses[1].Speed != 5 || poses[2].Speed != poses[0].Speed || math.Abs(moved-3.2*float64(toLeft)) > 0.01 {
			t.Errorf("%s: the vehicle goes through %+v", side, poses)
		}
	}
}
