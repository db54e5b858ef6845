package agreement_test

import (
	"encoding/json"
	"errors"
	"math"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/scenarios"
)

const base = `duration = "10m"
[mobility]
model = "static"
count = 4
[radio]
model = "independent"
loss = 0.5
[protocols.agreement]
correction = 0.5
`

var outcomes = []string{"agree", "abort", "safe", "unsafe"}

type command func(*scenarios.Scenario, *testing.T, scenarios.Options) (*scenarios.Result, error)

func run(s *scenarios.Scenario, t *testing.T, options scenarios.Options) (*scenarios.Result, error) {
	return s.Run(t.Context(), options)
}

func exact(s *scenarios.Scenario, t *testing.T, options scenarios.Options) (*scenarios.Result, error) {
	return s.Exact(t.Context(), options)
}

// try takes settings apart at spaces, and ones that start with a dot are the protocol's own.
func try(t *testing.T, do command, options scenarios.Options, settings string) (*scenarios.Result, error) {
	scenario, err := scenarios.Parse("test.toml", base, strings.Fields(strings.ReplaceAll(" "+settings, " .", " protocols.agreement."))...)
	if err != nil {
		return nil, err
	}
	return do(scenario, t, options)
}

func resultOf(t *testing.T, do command, settings string) *scenarios.Result {
	t.Helper()
	result, err := try(t, do, scenarios.Options{}, settings)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func number(t *testing.T, result *scenarios.Result, name string) float64 {
	t.Helper()
	value, ok := result.Number("protocols.agreement." + name)
	if !ok {
		t.Fatalf("no %s in\n%v", name, result)
	}
	return value
}

func TestRunsMatchTheExactAnalysis(t *testing.T) {
	for _, settings := range []string{
		".criterion=pessimistic",
		".criterion=moderately-pessimistic .variant=listing .oracle=[2,4,6,3] .rounds=3",
		".problem=group-formation .oracle=[1,2,3,4] .abort_if_not_alone=true",
		".problem=one-of-n .criterion=pessimistic .rounds=5 mobility.count=12 radio.model=all-or-none radio.loss=0.3",
		".oracle=3 radio.model=all-or-none radio.range_m=15",
		".oracle=line-of-sight .sensor_range_m=15 .correction=1 .rank=nearest radio.range_m=25",
		".rank=farthest .centre_m=[4,0] .nodes=['1','2','4'] .oracle=[1,3,4] " +
			"radio.model=matrix radio.matrix=[[0,0.1,0.5,0.9],[0.7,0,0.5,0.2],[0.5,0.5,0,0.5],[0.4,0.95,0.5,0]]",
	} {
		sampled, solved := resultOf(t, run, settings), resultOf(t, exact, settings)
		for _, outcome := range outcomes {
			got, want := number(t, sampled, outcome), number(t, solved, outcome)
			if math.Abs(got-want) > 4*math.Sqrt(want*(1-want)/number(t, sampled, "instances")) {
				t.Errorf("%s: %s is %v in a run, and exactly %v", settings, outcome, got, want)
			}
		}
	}
}

// With R = 1 and c·o = 1 both nodes decide. They differ unless the frame from the higher rank arrives.
func TestTheMatrixRunsFromSenderToReceiver(t *testing.T) {
	const two = "mobility.count=2 .rounds=1 radio.model=matrix radio.matrix=[[0,0.1],[0.7,0]] .centre_m=[0,0] .rank="
	for rank, want := range map[string]float64{"id": 0.7, "nearest": 0.1} {
		if got := number(t, resultOf(t, exact, two+rank), "unsafe"); math.Abs(got-want) > 1e-12 {
			t.Errorf("rank %s: %v, want %v", rank, got, want)
		}
	}
}

func TestAProblemIgnoresTheKeysThatAreNotItsOwn(t *testing.T) {
	for problem, others := range map[string]string{"one-of-n": ".oracle=[1,1] .correction=0.1", "group-formation": ".criterion=pessimistic"} {
		plain, cluttered := resultOf(t, exact, ".problem="+problem), resultOf(t, exact, ".problem="+problem+" "+others)
		if plain.String() != cluttered.String() {
			t.Errorf("%v\n%v", plain, cluttered)
		}
	}
}

func TestBurstsWidenTheIntervals(t *testing.T) {
	width := func(settings string) float64 {
		result := resultOf(t, run, settings)
		return number(t, result, "ci95.unsafe.high") - number(t, result, "ci95.unsafe.low")
	}
	if plain, bursty := width(""), width("radio.model=bursty radio.burst_frames=100"); bursty < 2.5*plain {
		t.Errorf("%v with bursts of 50 instances, and %v without", bursty, plain)
	}
}

func TestWarmUpAndEmptyRuns(t *testing.T) {
	// The instance from 0.2 s to 0.4 s began within the warm-up.
	if got := number(t, resultOf(t, run, "duration=1s warmup=300ms"), "instances"); got != 3 {
		t.Errorf("%v instances, want 3", got)
	}
	for _, settings := range []string{"mobility.count=0", "duration=150ms"} {
		data, err := json.Marshal(resultOf(t, run, settings))
		if err != nil || !strings.Contains(string(data), `"instances":0,"agree":null`) {
			t.Errorf("%s: %s, %v", settings, data, err)
		}
	}
}

func TestSixtyFourNodesAndTraffic(t *testing.T) {
	if got := number(t, resultOf(t, run, "mobility.count=64 duration=1s radio.loss=0.1 .correction=1"), "agree"); got != 1 {
		t.Errorf("64 nodes agree in %v of the instances", got)
	}
	var warnings []string
	options := scenarios.Options{Warn: func(message string) { warnings = append(warnings, message) }}
	result, err := try(t, run, options, "mobility.model=highway duration=1s")
	if err != nil || number(t, result, "mean_nodes") != 64 || strings.Count(strings.Join(warnings, "\n"), "only the 64 nearest") != 1 {
		t.Errorf("120 vehicles: %v, %q, %v", result, warnings, err)
	}
}

func TestPartitions(t *testing.T) {
	result := resultOf(t, exact, ".problem=group-formation .analysis=partitions")
	if number(t, result, "partitions.total") != 15 || number(t, result, "partitions.unsafe") != 3 || number(t, result, "unsafe") != 0.2 {
		t.Errorf("got %v", result)
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		do             command
		settings, want string
	}{
		{run, ".oracle=psychic", `oracle: must be "perfect"`},
		{run, ".oracle=[4,0,4,4]", "oracle: must be"},
		{run, ".oracle=[]", "oracle: must be"},
		{run, ".oracle=[4,4,4]", "protocols.agreement.oracle: lists 3 values, but 4 nodes take part"},
		{run, ".centre_m=[1]", "must be two numbers"},
		{run, ".min_nodes=3 .max_nodes=2", "must be at least min_nodes"},
		{run, ".nodes=['1','1']", "twice"},
		{run, "mobility.count=65", "test.toml:8: protocols.agreement.max_nodes: an instance takes up to 64 nodes"},
		{exact, ".oracle=[4,4,4]", "lists 3 values"},
		{exact, ".nodes=['1','nobody']", `no equipped node is named "nobody"`},
		{exact, "mobility.count=0", "and there are none"},
		{exact, ".min_nodes=5", "too few of the nodes then present (4) qualify"},
		{exact, ".criterion=adaptive", "learns from those before"},
		{exact, "clocks.max_offset=1ms", "exact needs true clocks"},
		{exact, "mobility.count=6 .correction=1 .oracle=[1,2,3,4,5,6]", "the same loss on every link, and equal oracles"},
		{exact, "mobility.count=7", "test.toml:8: protocols.agreement: 7 nodes and 2 rounds are past the reach of exact"},
		{exact, "mobility.count=20 radio.model=all-or-none", "use `vanemu run`"},
		{exact, "mobility.count=6 radio.model=all-or-none radio.range_m=25", "unless all are in range"},
		{exact, "mobility.count=13 .analysis=partitions", "up to 12 nodes"},
		{exact, "radio.delay=15ms radio.delay_jitter=6ms", "needs a round of at least 105ms"},
		{exact, "radio.model=802.11p mobility.count=7", "past the reach"},
		{exact, "radio.model=802.11p mobility.count=5 .rounds=5 .problem=one-of-n", "up to 4 rounds"},
		{exact, "radio.model=802.11p mobility.count=1", "no links to compare"},
		{exact, "radio.model=802.11p .analysis=partitions", "do not depend on the radio"},
		{exact, "mobility.model=highway .max_nodes=3 .oracle=line-of-sight", "needs fixed oracles"},
	} {
		_, err := try(t, c.do, scenarios.Options{}, c.settings)
		if _, bad := errors.AsType[*input.Error](err); !bad || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s: got %v, want %q", c.settings, err, c.want)
		}
	}
}

func TestExactTakesOnlyTheNodesThatRunTheProtocol(t *testing.T) {
	got, want := resultOf(t, exact, ".except.names=['2']"), resultOf(t, exact, "mobility.count=3")
	if got.String() != want.String() {
		t.Errorf("%v\n%v", got, want)
	}
}

func TestExactGivesABareTraceAgreementAmongFour(t *testing.T) {
	warnings := ""
	result := compare(t, "highway-trace", scenarios.Options{Warn: func(message string) { warnings += message }}, "duration=1s")
	if number(t, result, "mean_nodes") != 4 || !strings.Contains(warnings, "agreement among the four vehicles") {
		t.Errorf("%v\n%s", result, warnings)
	}
}
