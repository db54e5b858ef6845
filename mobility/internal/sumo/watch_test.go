package sumo_test

import (
	"encoding/xml"
	"fmt"
	"math"
	"os"
	"regexp"
	"strconv"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/scenarios"
)

// busyTown has what real scenarios have: a late beginning, a long step, pedestrians, a passenger, bicycles, a lorry,
// parking, teleports, drivers who ignore the red and collide, rerouting, and outputs of its own.
func busyTown(t *testing.T) town {
	w := newTown(t, oneJunction+"--tls.set A0 --sidewalks.guess --crossings.guess")
	w.write("town.add.xml", `<additional><inductionLoop id="loop" lane="left0A0_1" pos="50" period="60" file="loop.xml"/></additional>`)
	w.configure(`<vType id="lorry" vClass="truck" length="9"/><vType id="bike" vClass="bicycle"/>
		<vType id="reckless" jmDriveAfterRedTime="99" jmIgnoreFoeProb="1" jmIgnoreFoeSpeed="99" jmIgnoreJunctionFoeProb="1"/>`+
		crossTraffic(150, 3750)+`
		<flow id="reckless" type="reckless" from="top0A0" to="A0bottom0" begin="3600" end="3750" period="6"/>
		<flow id="bike" type="bike" from="right0A0" to="A0left0" begin="3600" end="3700" period="40"/>
		<personFlow id="walker" begin="3600" end="3700" period="20" departPos="170"><walk from="left0A0" to="A0right0" arrivalPos="20"/></personFlow>
		<person id="lorry" depart="3601" departPos="50"><ride from="left0A0" to="A0right0" lines="lorry"/></person>
		<trip id="lorry" type="lorry" depart="3602" from="left0A0" to="A0right0"><stop lane="left0A0_1" endPos="55" duration="20" parking="true"/></trip>`,
		"begin=1:00:00", "end=3800", "step-length=0.5", "time-to-teleport=30", "seed=7", "device.rerouting.probability=0.5", "device.rerouting.period=5",
		"additional-files=town.add.xml", "tripinfo-output=trips.xml")
	return w
}

func TestWatchingLeavesSUMOAlone(t *testing.T) {
	t.Parallel()
	w := busyTown(t)
	fronts := map[string]geom.Point{}
	options := observing(func(sim *emu.Sim) {
		sim.Every(250*time.Millisecond, emu.PhaseObserve, func() {
			for _, v := range sim.Vehicles() {
				name := strings.TrimPrefix(strings.TrimPrefix(v.Name, "truck:"), "person:")
				fronts[fmt.Sprintf("%s %t %.2f", name, v.Kind == "person", 3600+sim.Now().Seconds())] = v.Position.Add(geom.Unit(v.Heading).Scale(v.Length / 2))
				if v.Kind == "truck" && (v.Length != 9 || v.Height != 2.4) {
					t.Errorf("the lorry is %+v", v.Body)
				}
			}
		})
	})
	options.Out = w.path("out")
	got := w.run(options, "step=50ms", "figures.draw=junctions", "pictures.snapshots=0", "pictures.unsafe_snapshots=0")
	for _, name := range []string{"loop.xml", "trips.xml"} {
		if _, err := os.Stat(w.path(name)); err == nil || strings.Contains(w.read("out/sumo-"+name), "generated on") {
			t.Errorf("%s was written beside the configuration, or has kept its date", name)
		}
	}
	if !strings.HasPrefix(w.read("out/junctions.png"), "\x89PNG") {
		t.Error("there is no map of the junctions")
	}
	for name, want := range w.alone("--fcd-output fcd.xml --precision 4") {
		if math.Abs(got("traffic."+name)-want) > 0.011 || want == 0 {
			t.Errorf("%s is %v; SUMO alone has %v, which must not be 0", name, got("traffic."+name), want)
		}
	}
	compareWithTrace(t, fronts, w.read("fcd.xml"))
}

// compareWithTrace wants every sample of SUMO's own trace, and a straight line between two of them.
func compareWithTrace(t *testing.T, fronts map[string]geom.Point, trace string) {
	type sample struct {
		XMLName xml.Name
		ID      string  `xml:"id,attr"`
		X       float64 `xml:"x,attr"`
		Y       float64 `xml:"y,attr"`
	}
	var fcd struct {
		Steps []struct {
			Time    float64  `xml:"time,attr"`
			Samples []sample `xml:",any"`
		} `xml:"timestep"`
	}
	if err := xml.Unmarshal([]byte(trace), &fcd); err != nil || len(fcd.Steps) != 400 {
		t.Fatalf("%d steps, %v", len(fcd.Steps), err)
	}
	last, midways := map[string]geom.Point{}, 0
	for _, step := range fcd.Steps {
		for _, s := range step.Samples {
			isPerson, want := s.XMLName.Local == "person", geom.Point{X: s.X, Y: s.Y}
			who := fmt.Sprintf("%s %t ", s.ID, isPerson)
			got, present := fronts[fmt.Sprintf("%s%.2f", who, step.Time)]
			// A passenger is no node.
			if rides := isPerson && s.ID == "lorry" && !present; !rides && (!present || got.Dist(want) > 0.001) {
				t.Fatalf("at %v, %s is at %v, want %v", step.Time, who, got, want)
			}
			if before, known := last[who]; known && fronts[fmt.Sprintf("%s%.2f", who, step.Time-0.25)].Dist(before.Lerp(want, 0.5)) < 0.001 {
				midways++
			}
			last[who] = want
		}
	}
	if samples := strings.Count(trace, " x="); float64(midways) < 0.95*float64(samples) {
		t.Errorf("only %d of %d samples are reached in a straight line", midways, samples)
	}
}

func TestParallelRunsGetTheirOwnSeeds(t *testing.T) {
	t.Parallel()
	w := newTown(t, oneJunction)
	w.configure(crossTraffic(300, 100), "end=150", "summary-output=summary.xml")
	var runs sync.WaitGroup
	results := make([]*scenarios.Result, 4)
	for i := range results {
		s := w.scenario("seed=" + strconv.Itoa(i+1))
		runs.Go(func() {
			var err error
			if results[i], err = s.Run(t.Context(), scenarios.Options{}); err != nil {
				t.Error(err)
			}
		})
	}
	runs.Wait()
	for i, result := range results {
		if t.Failed() {
			return
		}
		got, _ := result.Number("traffic.mean_time_loss_s")
		if want := w.alone("--seed " + strconv.Itoa(23423+i))["mean_time_loss_s"]; math.Abs(got-want) > 0.011 {
			t.Errorf("seed %d: time loss %v, want %v", i+1, got, want)
		}
	}
}

func TestBaselinesAreThoseThatSUMOWouldBuild(t *testing.T) {
	t.Parallel()
	for _, test := range []struct{ control, own, built string }{
		{"actuated", "--tls.set A0", "--tls.set A0 --tls.default-type actuated"},
		{"delay-based", "", "--tls.set A0 --tls.default-type delay_based"},
		{"all-way-stop", "--tls.set A0", "-j allway_stop"},
		{"priority", "--tls.set A0", "-j priority"},
	} {
		own, built := newTown(t, oneJunction+test.own), newTown(t, oneJunction+test.built)
		if test.control == "all-way-stop" {
			second := `<tlLogic id="A0" type="static" programID="night"><phase duration="9" state="gggggggggggg"/></tlLogic>`
			own.write("town.net.xml", strings.Replace(own.read("town.net.xml"), "</tlLogic>", "</tlLogic>"+second, 1))
		}
		own.configure(crossTraffic(300, 150), "end=250")
		built.configure(crossTraffic(300, 150), "end=250")
		got := own.run(scenarios.Options{}, "mobility.control="+test.control, "mobility.junctions=A0")
		want := built.alone("")["mean_time_loss_s"]
		if math.Abs(got("traffic.mean_time_loss_s")-want) > 0.011 {
			t.Errorf("%s: time loss %v, want %v", test.control, got("traffic.mean_time_loss_s"), want)
		}
	}
}

// SUMO's own device for surrogate safety measures is the reference. The tolerance is the grain of the zones at this speed.
func TestPostEncroachmentTimeAgreesWithSUMOs(t *testing.T) {
	t.Parallel()
	w := newTown(t, oneJunction+"--tls.set A0")
	w.write("town.add.xml", `<additional><tlLogic id="A0" type="static" programID="open"><phase duration="99" state="GGGGGGGGGGGG"/></tlLogic></additional>`)
	for _, test := range []struct {
		later, step string
		conflicts   float64
	}{{"1", "0.1", 1}, {"2", "0.1", 0}, {"2", "1", 0}} {
		routes := `<vType id="DEFAULT_VEHTYPE" sigma="0" speedDev="0"/><trip id="a" depart="0" departSpeed="max" from="left0A0" to="A0right0"/>
			<trip id="b" depart="` + test.later + `" departSpeed="max" from="top0A0" to="A0bottom0"/>`
		w.configure(routes, "end=25", "step-length="+test.step, "additional-files=town.add.xml")
		got := w.run(scenarios.Options{})
		w.alone("--step-length 0.1 --device.ssm.probability 1 --device.ssm.measures PET --device.ssm.thresholds 9 --device.ssm.file ssm.xml")
		want, _ := strconv.ParseFloat(regexp.MustCompile(`<PET .*value="([^"]*)"`).FindStringSubmatch(w.read("ssm.xml"))[1], 64)
		if gap := got("traffic.min_post_encroachment_s"); math.Abs(gap-want) > 0.05 || got("traffic.conflicts") != test.conflicts {
			t.Errorf("%+v: %v conflicts, and %.2f s where SUMO has %.2f s", test, got("traffic.conflicts"), gap, want)
		}
	}
}

func TestARunWithoutAnEndSeesEveryTripOut(t *testing.T) {
	t.Parallel()
	w := newTown(t, oneJunction+"--tls.set A0")
	w.configure(crossTraffic(200, 100), "begin=20")
	got := w.run(scenarios.Options{Out: w.path("out")}, "step=1s", "figures.draw=[]", "pictures.snapshots=0")
	want := w.alone("")
	if got("duration_s") != 80+15*60 || got("traffic.arrived") != want["arrived"] {
		t.Errorf("%v arrived in %v s; SUMO alone has %v", got("traffic.arrived"), got("duration_s"), want["arrived"])
	}
	// With one junction, nearly all the time is lost there. The rest goes to dawdling on the way out.
	row := strings.Split(strings.Split(w.read("out/traffic_junctions.csv"), "\n")[1], ",")
	if delay, _ := strconv.ParseFloat(row[5], 64); row[4] != fmt.Sprint(want["arrived"]) || delay > want["mean_time_loss_s"] || delay < want["mean_time_loss_s"]-3 {
		t.Errorf("the junction has %q, of a time loss of %v", row, want["mean_time_loss_s"])
	}
}

func TestAnErrorLateInTheRoutesHasSUMOsWords(t *testing.T) {
	t.Parallel()
	w := newTown(t, oneJunction)
	w.configure(`<trip id="a" depart="300" from="left0A0" to="A0top0"/><trip id="b" depart="600" from="nowhere" to="A0top0"/>`, "end=900")
	_, err := w.scenario("step=1s").Run(t.Context(), scenarios.Options{Out: w.path("out")})
	if _, missing := os.Stat(w.path("out")); err == nil || !strings.Contains(err.Error(), "The edge 'nowhere'") || missing == nil {
		t.Errorf("got %v, and of the run folder %v", err, missing)
	}
}

// netgenerate gives the junction 6 greens that yield to each other, which SUMO accepts only from a network.
func TestActuatesAProgramThatOnlyANetworkMayHave(t *testing.T) {
	t.Parallel()
	w := newTown(t, "--rand --rand.iterations 15 -L 2 -j traffic_light --sidewalks.guess --crossings.guess --seed 3")
	w.configure("", "end=5")
	if got := w.run(scenarios.Options{}, "mobility.control=actuated"); got("traffic.junctions") == 0 {
		t.Error("no junction is actuated")
	}
}

func TestAPedestrianWhoIsHitIsNamedAtTheJunction(t *testing.T) {
	t.Parallel()
	w := newTown(t, oneJunction+"--tls.set A0 --sidewalks.guess --crossings.guess")
	w.write("town.add.xml", `<additional><tlLogic id="A0" type="static" programID="open"><phase duration="99" state="GGGGGGGGGGGGGGGG"/></tlLogic></additional>`)
	w.configure(`<vType id="DEFAULT_VEHTYPE" jmIgnoreFoeProb="1" jmIgnoreFoeSpeed="99" jmIgnoreJunctionFoeProb="1"/>
		<flow id="car" from="top0A0" to="A0bottom0" end="60" period="3" departSpeed="max"/>
		<personFlow id="walker" begin="0" end="40" period="2" departPos="180"><walk from="left0A0" to="A0right0" arrivalPos="10"/></personFlow>`,
		"end=70", "step-length=0.5", "additional-files=town.add.xml")
	out := w.path("out")
	got := w.run(scenarios.Options{Out: out})
	if got("traffic.collisions") == 0 {
		t.Fatal("nobody was hit")
	}
	if events := w.read("out/events.csv"); !regexp.MustCompile(`collision,true,car\.\d+ walker\.\d+,`).MatchString(events) {
		t.Errorf("no pedestrian is named in\n%s", events)
	}
	row := strings.Split(strings.Split(w.read("out/traffic_junctions.csv"), "\n")[1], ",")
	if row[7] != strconv.Itoa(int(got("traffic.collisions"))) {
		t.Errorf("the junction is charged with %s of %v collisions", row[7], got("traffic.collisions"))
	}
}
