package tracks

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
)

// The expected values in this package's tests are worked out by hand, unless a test names another source.

const fcdWithBreaks = `<?xml version="1.0" encoding="UTF-8"?>
<!-- <?xml version="1.0"?> <configuration><net-file value="a>b"/></configuration> -->
<fcd-export>
  <timestep time="10.00">
    <person id="a" x="0" y="50" angle="0" speed="1"/>
    <vehicle id="a" x="100" y="0" angle="90" speed="10"/>
    <vehicle id="stuck" x="0" y="7" angle="90" speed="0"/>
    <vehicle id="seam" x="0" y="0" angle="350" speed="0"/>
    <container id="box" x="0" y="0"/>
  </timestep>
  <timestep time="11.00">
    <vehicle id="a" x="110" y="0" angle="90" speed="10"><person id="rider" x="110" y="0"/></vehicle>
    <vehicle id="stuck" x="55" y="7" angle="90" speed="13.9"/>
    <vehicle id="seam" x="0" y="0" angle="10" speed="0"/>
  </timestep>
  <timestep time="12.00"/>
  <timestep time="13.00"><vehicle id="a" x="130" y="0" angle="90" speed="10"/></timestep>
</fcd-export>
`

func fcdOf(steps ...string) string {
	var text strings.Builder
	text.WriteString("<fcd-export>\n")
	for _, step := range steps {
		at, vehicle, _ := strings.Cut(step, " ")
		fmt.Fprintf(&text, "<timestep time=%q><vehicle id=\"a\" %s/></timestep>\n", at, vehicle)
	}
	return text.String() + "</fcd-export>\n"
}

func TestFCDCentresLieBehindTheBumper(t *testing.T) {
	trace := mustRead(t, fcdWithBreaks)
	wantAt(t, trace, "a", 10, 97.5, 0)
	wantAt(t, trace, "a", 10.25, 100, 0)
	wantAt(t, trace, "seam", 10.5, 0, -2.5)
	wantHeading(t, trace, "seam", 10.5, 90)
	if trace.Start != 10*time.Second || trace.Length != 3*time.Second || trace.Interval != time.Second {
		t.Errorf("starts at %v, lasts %v, steps by %v", trace.Start, trace.Length, trace.Interval)
	}
}

func TestFCDIsNotInterpolatedThroughTeleports(t *testing.T) {
	trace := mustRead(t, fcdWithBreaks)
	wantAt(t, trace, "stuck", 10.9, -2.5, 7)
	wantAt(t, trace, "stuck", 11, 52.5, 7)
	wantAt(t, trace, "a", 11, 107.5, 0)
	wantAbsent(t, trace, "a", 9.9, 11.1, 12.9, 13.1)
	wantAt(t, trace, "a", 13, 127.5, 0)
	if trace.Gaps != 1 || trace.Jumps != 1 {
		t.Errorf("%d gaps and %d jumps, want one of each", trace.Gaps, trace.Jumps)
	}
	bridged := mustRead(t, fcdWithBreaks, func(s *Settings) { s.MaxGap = new(2 * time.Second) })
	wantAt(t, bridged, "a", 12, 117.5, 0)
}

func TestFCDWithUnevenStepsHasNoGaps(t *testing.T) {
	trace := mustRead(t, fcdOf(`0 x="0" y="0"`, `1 x="10" y="0"`, `11 x="110" y="0"`))
	wantAt(t, trace, "a", 6, 57.5, 0)
}

func TestAnglesOfAnotherConventionGiveWayToTheMotion(t *testing.T) {
	north := func(angle string) *Trace {
		var steps []string
		for i := range 5 {
			steps = append(steps, fmt.Sprintf(`%d x="0" y="%d0" angle=%q`, i, i, angle))
		}
		return mustRead(t, fcdOf(steps...))
	}
	wantWarning(t, north("0"), "")
	wantWarning(t, north("-180"), "against the motion")
	wantAt(t, north("-180"), "a", 0, 0, -2.5)
}

func TestFCDPersons(t *testing.T) {
	trace := mustRead(t, fcdWithBreaks, func(s *Settings) { s.Passengers = true })
	wantAt(t, trace, "person:a", 10, 0, 50)
	wantAt(t, trace, "rider", 11, 110, 0)
	wantBody(t, trace, "rider", emu.Body{Kind: "person"})
	if len(trace.Tracks) != 5 || trace.Skipped["<container> elements"] != 1 {
		t.Errorf("%d tracks, skipped %v", len(trace.Tracks), trace.Skipped)
	}
	if left := mustRead(t, fcdWithBreaks, func(s *Settings) { s.NoPersons = true }); len(left.Tracks) != 3 || left.Skipped["persons"] != 1 {
		t.Errorf("without persons: %d tracks, skipped %v", len(left.Tracks), left.Skipped)
	}
}

func TestClockTimes(t *testing.T) {
	for text, want := range map[string]emu.Time{
		"0.10": 100 * time.Millisecond, "00:00:00.50": 500 * time.Millisecond, "24:00:00": 24 * time.Hour,
		"1:00:00:01": 24*time.Hour + time.Second, "-00:01:00": -time.Minute, "1e2": 100 * time.Second,
		"1700000000.1": 1700000000100 * time.Millisecond,
	} {
		if got, err := parseClock(text); got != want || err != nil {
			t.Errorf("%s is %v, %v; want %v", text, got, err, want)
		}
	}
	for _, text := range []string{"", "12:30", "0:61:00", "1:1:1:1:1", "0:-1:0", "NaN", "1e300", "0x10"} {
		if got, err := parseClock(text); err == nil {
			t.Errorf("%q is read as %v", text, got)
		}
	}
}

func TestDegreesAreToldFromMetres(t *testing.T) {
	const geoOption = `<!-- <fcd-output.geo value="true"/> -->`
	driving := fcdOf(`0 x="9.000000" y="0.000000" speed="11"`, `1 x="9.000100" y="0.000000" speed="11"`)
	parked := fcdOf(`0 x="9.000001" y="1.000000"`)
	smallGrid := fcdOf(`0 x="9.123456" y="1.600000" speed="11"`, `1 x="20.123456" y="1.600000" speed="11"`)
	for _, c := range []struct{ text, unit string }{
		{driving, degrees}, {geoOption + parked, degrees}, {smallGrid, "m"},
		// SUMO writes metres under this option when the network has no projection.
		{geoOption + smallGrid, "m"},
		{fcdOf(`0 x="5.10" y="-1.60"`), "m"},
	} {
		trace := mustRead(t, c.text)
		if wantWarning(t, trace, ""); trace.Unit != c.unit {
			t.Errorf("%s is read in %s", c.text, trace.Unit)
		}
	}
	wantRefusal(t, parked, "could be degrees or metres")
	wantAt(t, mustRead(t, parked, func(s *Settings) { s.Coordinates, s.Anchor = "m", "centre" }), "a", 0, 9, 1)
	// 9 degrees east is the middle of zone 32, where a degree of the equator is 111319.49 m x 0.9996.
	wantAt(t, mustRead(t, driving), "a", 1, 500000+11.1275-2.5, 0)
}

func TestDegreesMustSuitTheMap(t *testing.T) {
	swapped := settingsFor("t,id,lon,lat\n0,a,49.5,11\n")
	if _, err := Read(swapped, geom.UTM(geom.Point{X: 11, Y: 49.5}), new(source.Progress)); err == nil || !strings.Contains(err.Error(), "swapped") {
		t.Errorf("got %v", err)
	}
	wantRefusal(t, "t,id,lon,lat\n0,a,60,14\n1,a,120,14\n", "stray point")
}

func TestFCDRefusals(t *testing.T) {
	for text, words := range map[string]string{
		fcdOf(`0 x="1"`): "trace:2: <vehicle> has no y",
		fcdOf(`0 x="1" y="2"`, `1 x="nan" y="2"`):    `trace:3: x must be a finite number, not "nan"`,
		fcdOf(`0 x="1,5" y="2"`):                     `not "1,5"`,
		fcdOf(`0 x="1e9" y="2"`):                     "beyond the limit",
		fcdOf(`0 x="1" y="2" length="-4"`):           "length must be from 0",
		fcdOf(`0 x="1" y="2"`, `0 x="3" y="2"`):      "trace:3: \"a\" is in two places at 0 s, here and on line 2",
		fcdOf(`0 x="1" y="2"`, `4e7 x="3" y="2"`):    "the limit is 365",
		`<fcd-export><vehicle id="a"/></fcd-export>`: "outside any <timestep>",
		`<netstate/>`: "--fcd-output",
		`<routes/>`:   "not positions",
		`<net/>`:      "is a map",
	} {
		wantRefusal(t, text, words)
	}
}

func TestCutFCD(t *testing.T) {
	cut := fcdWithBreaks[:strings.Index(fcdWithBreaks, `y="7" angle="90" speed="13.9"`)]
	wantRefusal(t, cut, "trace:13: the file is cut short")
	trace := mustRead(t, cut, func(s *Settings) { s.AllowCut = true })
	wantWarning(t, trace, "trace:13: the file is cut short")
	wantAt(t, trace, "a", 11, 107.5, 0)
	wantAbsent(t, trace, "stuck", 11)
}

const vTypes = `<routes><vTypeDistribution id="d"><vType id="big" vClass="bus" length="18"/></vTypeDistribution>
<vType id="bus_stop_car"/><vType id="walker" vClass="pedestrian"/></routes>`

func TestSizes(t *testing.T) {
	trace := mustRead(t, `<fcd-export><timestep time="0">
		<vehicle id="vtype" type="big@vtype" x="500" y="0"/> <vehicle id="own" type="big" length="9" x="0" y="0"/>
		<vehicle id="named" type="Coach_2" x="0" y="0"/>     <vehicle id="misnamed" type="bus_stop_car" x="0" y="0"/>
		<vehicle id="table" type="T1" x="0" y="0"/>          <vehicle id="scenario" type="s1" height="2" x="0" y="0"/>
		<vehicle id="unknown" type="u1" x="0" y="0"/>        <vehicle id="long" length="16" x="0" y="0"/>
		</timestep></fcd-export>`, func(s *Settings) {
		s.TypeFiles = []input.File{fileOf("routes", vTypes), fileOf("table", "Type;Length (cm);Width\nt1;400;1,7\n")}
		s.Types = map[string]size{"s1": {Height: new(1.2)}, "typo": {}}
	})
	for name, want := range map[string]emu.Body{
		"vtype": {Kind: "bus", Length: 18, Width: 2.5, Height: 3.4}, "own": {Kind: "bus", Length: 9, Width: 2.5, Height: 3.4},
		"named": {Kind: "bus", Length: 14, Width: 2.6, Height: 4}, "misnamed": car, "unknown": car,
		"table": {Kind: "car", Length: 4, Width: 1.7, Height: 1.5}, "scenario": {Kind: "car", Length: 5, Width: 1.8, Height: 1.2},
		"long": {Kind: "truck", Length: 16, Width: 2.55, Height: 4},
	} {
		wantBody(t, trace, name, want)
	}
	wantAt(t, trace, "vtype", 0, 491, 0)
	wantWarning(t, trace, `the types "u1", so`)
	wantWarning(t, trace, `no vehicle has the types "typo"`)
}
