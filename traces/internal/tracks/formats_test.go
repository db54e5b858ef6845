package tracks

import (
	"context"
	"fmt"
	"math"
	"os"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/progress"
	"github.com/vanemu/vanemu/internal/source"
)

// On the equator at 9° east, UTM zone 32 has x = 500000, and 0.001° north are 110.530 m.
const (
	gpx = `<?xml version="1.0"?><gpx xmlns="http://www.topografix.com/GPX/1/1"><metadata><name>no</name><time>2020-01-01T00:00:00Z</time></metadata>
<wpt lat="1" lon="1"><time>2020-01-01T00:00:00Z</time></wpt>
<trk><name><![CDATA[Bus <1>]]></name><type>bus</type><link><type>car</type></link><trkseg>
<trkpt lat="0" lon="9"><ele>3</ele><time> 2024-03-14T20:15:00Z </time><name>no</name></trkpt>
<trkpt lat="0.0005" lon="9.001"/>
<trkpt lat="0.001" lon="9"><time>2024-03-14T21:15:10+01:00</time><extensions><time>x</time></extensions></trkpt></trkseg>
<trkseg><trkpt lat="0.002" lon="9"><time>2024-03-14T20:15:20.000Z</time></trkpt></trkseg></trk>
<trk><trkseg><trkpt lat="0" lon="9"><time>2024-03-14T20:15:01</time></trkpt></trkseg></trk></gpx>`
	pneuma = "track_id; type; traveled_d; avg_speed; lat; lon; speed; lon_acc; lat_acc; time\n" +
		"1; Heavy Vehicle; 110; 40; 0.000000; 9.000000; 36.0; 0; 0; 2.00; 0.001000; 9.000000; 43.2; 0; 0; 12.00; \n" +
		"2; Motorcycle; 0; 0; 0.000000; 9.000000; 0; 0; 0; 2.00; \n"
	theONE      = "0 2 0 100 0 100\n0 0 10 10\n0 p1 20 20\n2 0 12 10\n2 p1 22 20\n"
	cabspotting = "0.00100 9.00000 1 1710447310\n0.00000 9.00000 0 1710447300\n"
)

func TestGPX(t *testing.T) {
	trace := mustRead(t, gpx)
	wantAt(t, trace, "Bus <1>", evening+5, 500000, 55.265)
	wantAbsent(t, trace, "Bus <1>", evening+15)
	wantAt(t, trace, "trace", evening+1, 500000, 0)
	wantBody(t, trace, "Bus <1>", emu.Body{Kind: "bus", Length: 12, Width: 2.5, Height: 3.4})
	wantWarning(t, trace, "trace:5: points without a date and time")
	wantRefusal(t, `<gpx><rte><rtept lat="1" lon="1"/></rte></gpx>`, "has no <trkpt> with a <time>")
	wantRefusal(t, gpx[:len(gpx)-40], "cut short")

	// Some times lie across the end of the reader's buffer.
	var long strings.Builder
	for i := range 3000 {
		fmt.Fprintf(&long, `<trkpt lat="0" lon="9"><time>%s</time></trkpt>`, time.Unix(evening+int64(i), 0).UTC().Format(time.RFC3339))
	}
	if trace := mustRead(t, "<gpx><trk><trkseg>"+long.String()+"</trkseg></trk></gpx>"); trace.Samples != 3000 || trace.Length != 2999*time.Second {
		t.Errorf("%d samples over %v", trace.Samples, trace.Length)
	}
}

func TestPNEUMA(t *testing.T) {
	for _, text := range []string{pneuma, strings.ReplaceAll(pneuma, "; ", ","), strings.ReplaceAll(pneuma, ".", ",")} {
		trace := mustRead(t, text)
		wantAt(t, trace, "1", 7, 500000, 55.265)
		wantBody(t, trace, "1", truck)
		if pose, _ := centreAt(t, trace, "1", 7); math.Abs(pose.Speed-11) > 1e-6 || len(trace.Tracks) != 2 {
			t.Errorf("%d tracks, and a speed of %g", len(trace.Tracks), pose.Speed)
		}
	}
	wantRefusal(t, strings.Replace(pneuma, " 12.00;", "", 1), "trace:2: the row has 15 cells")
}

func TestTablesThatAreKnownWithoutAHeader(t *testing.T) {
	for _, text := range []string{theONE, strings.Replace(theONE, "100\n", "100 0 0\n", 1)} {
		wantAt(t, mustRead(t, text), "p1", 1, 21, 20)
	}
	wantAt(t, mustRead(t, cabspotting), "trace", evening+5, 500000, 55.265)
	wantAt(t, mustRead(t, "7,2024-03-14 20:15:00,117.0,0.0\n7,2024-03-14 20:15:10,117.0,0.001\n"), "7", evening+5, 500000, 55.265)
}

func TestQualifiedHeaders(t *testing.T) {
	for _, header := range []string{
		"agent_id,timeStamp_posix,latitude_deg,longitude_deg", "Taxi ID,Unix Time,GPS Latitude,GPS Longitude", "id,Time (Unix epoch),lat_wgs84,lon_wgs84",
		"device_id,gpsTimeUTC,position_lat,position_long", "id,epoch_s,Latitude (WGS84),Longitude (WGS84)",
	} {
		trace := mustRead(t, header+",travel_time,lat_acc\n1,1710447300,0,9,0,0\n1,1710447310,0.001,9,5,0\n")
		wantAt(t, trace, "1", evening+5, 500000, 55.265)
		wantWarning(t, trace, "")
	}
	wantRefusal(t, "id,gps_time,log_time,x,y\n1,0,5,0,0\n", "set mobility.columns.time")
}

func TestSUMOsOtherOutputs(t *testing.T) {
	for _, text := range []string{
		`<emission-export><timestep time="0"><vehicle id="a" CO2="1" x="505" y="0" angle="0" type="bus"/></timestep></emission-export>`,
		"time;id;x;y;angle;type;speed\n0.00;a;505.00;0.00;0.00;bus;0.00\n",
		"time,id,x,y,z,angle,type\n0.00,a,505.00,0.00,0,0.00,bus\n",
	} {
		wantAt(t, mustRead(t, text), "a", 0, 505, -6)
	}
	trace := mustRead(t, "time,id,x,y,angle\n0,a,505,0,0\n")
	wantAt(t, trace, "a", 0, 505, 0)
	wantWarning(t, trace, "if it is from SUMO")

	data, err := os.ReadFile("../../../internal/source/parquet/testdata/arrow-plain.parquet")
	if err != nil {
		t.Fatal(err)
	}
	// Its bumper is at 646001.25, -2.5, on a bearing of 90.1°.
	wantAt(t, mustRead(t, string(data)), "v1", 0, 645995.25, -2.4895)
}

func TestTrimmedHighD(t *testing.T) {
	for _, more := range [][2]string{{"", ""}, {",laneId", ",2"}, {",yVelocity", ",0"}} {
		trace := mustRead(t, "frame,id,x,y,width,height"+more[0]+"\n25,1,301,20,12,2.5"+more[1]+"\n")
		wantBody(t, trace, "1", emu.Body{Kind: "truck", Length: 12, Width: 2.5, Height: 2.4})
		wantAt(t, trace, "1", 1, 307, -21.25)
	}
	const box = "time,id,x,y,width,height\n0,1,301,20,4.5,1.9\n"
	wantWarning(t, mustRead(t, box), "no length")
	named := mustRead(t, box, func(s *Settings) { s.Columns = columns{Length: "width", Width: "height"} })
	wantBody(t, named, "1", emu.Body{Kind: "car", Length: 4.5, Width: 1.9, Height: 1.5})
}

// The sizes are SUMO 1.15's.
func TestTrainsAndShips(t *testing.T) {
	for class, want := range map[string]emu.Body{
		"rail_urban": {Kind: "train", Length: 109.5, Width: 3, Height: 3.6}, "rail": {Kind: "train", Length: 135, Width: 2.84, Height: 3.75},
		"rail_fast": {Kind: "train", Length: 200, Width: 2.95, Height: 3.89}, "ship": {Kind: "ship", Length: 17, Width: 4, Height: 4},
	} {
		trace := mustRead(t, "t,id,x,y,type\n0,a,500,0,s1\n0,b,0,0,my_"+class+"\n", func(s *Settings) {
			s.TypeFiles = []input.File{fileOf("types", `<routes><vType id="s1" vClass="`+class+`"/></routes>`)}
		})
		wantBody(t, trace, "a", want)
		wantBody(t, trace, "b", want)
	}
}

func TestPassengersHaveNoRadio(t *testing.T) {
	const bus = `<vehicle id="bus" x="9" y="500"`
	for _, ride := range []string{
		bus + `/><person id="p" x="9" y="500"/>`, bus + `><person id="p" x="8" y="500"/></vehicle>`, `<person id="p" x="8" y="500" vehicle="bus"/>`,
	} {
		const walk = `<person id="p" x="0" y="500" vehicle=""/>`
		text := `<fcd-export><timestep time="0">` + walk + `</timestep><timestep time="1">` + ride + `</timestep><timestep time="2">` + walk + `</timestep></fcd-export>`
		trace := mustRead(t, text)
		wantAt(t, trace, "p", 2, 0, 500)
		wantAbsent(t, trace, "p", 0.5, 1, 1.5)
		if _, present := centreAt(t, mustRead(t, text, func(s *Settings) { s.Passengers = true }), "p", 1); !present {
			t.Errorf("keep_passengers keeps none of %s", ride)
		}
	}
	trace := mustRead(t, "timestep_time;vehicle_id;vehicle_x;vehicle_y;person_id;person_x;person_y\n0;bus;9;500;;;\n0;;;;p;9;500\n0;;;;q;2;500\n")
	if len(trace.Tracks) != 2 || trace.Tracks[1].Name != "q" {
		t.Errorf("%d tracks, skipped %v", len(trace.Tracks), trace.Skipped)
	}
}

// setdests gives a node that starts at 100, 0 some moves, each as "time x speed".
func setdests(node string, moves ...string) string {
	text := "$node_(" + node + ") set X_ 100\n"
	for _, move := range moves {
		words := strings.Fields(move)
		text += fmt.Sprintf("$ns_ at %s \"$node_(%s) setdest %s 0 %s\" # comment\n", words[0], node, words[1], words[2])
	}
	return text
}

func TestNS2ThatBeginsLate(t *testing.T) {
	for text, start := range map[string]time.Duration{
		setdests("0", "21600 100 0", "21610 110 5"): 21600,
		setdests("0", "30 100 0", "900 110 5"):      30,
		setdests("0", "21600 150 5", "90000 110 5"): 21600,
		setdests("0", "300 150 5", "310 110 5"):     300,
		// These are pauses of a mobility model.
		setdests("0", "600 150 5", "900 110 5"):          0,
		setdests("0", "2 150 5"):                         0,
		setdests("0") + `$ns_ at 9 "$node_(0) set X_ 5"`: 0,
	} {
		if trace := mustRead(t, text); trace.Start != start*time.Second || trace.Length != trace.End-trace.Start {
			t.Errorf("%s starts at %v and lasts %v", text, trace.Start, trace.Length)
		}
	}
}

func TestNS2ThatTrailsItsSamples(t *testing.T) {
	samples := setdests("0", "0 100 14", "10 240 0", "20 380 0", "30 520 14")
	wantWarning(t, mustRead(t, samples), "trace:5: its setdest lines look like samples of positions, which a node trails by up to 420 m")
	wantWarning(t, mustRead(t, samples, func(s *Settings) { s.Setdest = "position" }), "")
	for _, moves := range [][]string{{"0 100 0", "1 240 14", "11 380 14"}, {"0 900 1", "5 0 1", "9 0 0"}, {"0 100 9", "1 109 9"}} {
		wantWarning(t, mustRead(t, setdests("0", moves...)), "")
	}
}

func TestNS2WithNames(t *testing.T) {
	trace := mustRead(t, setdests("flow#1.0", "0 110 10")+setdests("veh0", "0 90 10"), func(s *Settings) {
		s.Activity = fileOf("activity", "$ns_ at 0 \"$g(veh0) start\"; # SUMO-ID: veh0\n$ns_ at 1 \"$g(veh0) stop\"\n")
	})
	wantAt(t, trace, "flow#1.0", 0.5, 105, 0)
	wantAt(t, trace, "veh0", 0.5, 95, 0)
	wantAbsent(t, trace, "veh0", 1)
	wantRefusal(t, setdests("$i", "0 1 1"), "Tcl is not evaluated")
}

func setOf(namesAndTexts ...string) func(*Settings) {
	return func(s *Settings) {
		files := fstest.MapFS{}
		for s.File = (input.File{}); len(namesAndTexts) > 2*len(s.Files); {
			name := namesAndTexts[2*len(s.Files)]
			files[name] = &fstest.MapFile{Data: []byte(namesAndTexts[2*len(s.Files)+1])}
			s.Files = append(s.Files, input.File{Path: name, FS: files})
		}
	}
}

func TestASetOfFiles(t *testing.T) {
	const header = "date,time,id,lon,lat\n"
	trace := mustRead(t, "", setOf("cabs/abc.txt", cabspotting, "b.gpx", gpx,
		"c.csv", header+"3/12/2024,20:15:00,ego,9,0\n", "d.csv", header+"3/14/2024,20:15:00,ego,9,0.001\n"))
	wantAt(t, trace, "abc", evening+5, 500000, 55.265)
	wantAt(t, trace, "b", evening+1, 500000, 0)
	wantAt(t, trace, "ego", evening-2*86400, 500000, 0)
	wantAt(t, trace, "ego#2", evening, 500000, 110.530)
	wantRefusal(t, "", "b: is a whole trace (ns-2 mobility)", setOf("a", cabspotting, "b", ns2Moves))
	wantRefusal(t, "", "not one set", setOf("a", cabspotting, "b", theONE))
	wantRefusal(t, "", "names a twice", setOf("a", cabspotting, "a", cabspotting))
	wantRefusal(t, "", "b:3:", setOf("a", theONE, "b", "t,x,y\n0,0,0\n0,900,0\n"))
}

func TestReadingReportsAndStops(t *testing.T) {
	text := "t,id,x,y\n" + strings.Repeat("0,a,1000,2000\n", 30_000)
	var reports []int64
	listen := &source.Progress{Context: progress.With(t.Context(), func(_ string, done, total int64) {
		if total == int64(len(text)) {
			reports = append(reports, done)
		}
	})}
	if _, err := Read(settingsFor(text), nil, listen); err != nil || len(reports) < 5 || reports[0] > 1<<16 || reports[len(reports)-1] != int64(len(text)) {
		t.Fatalf("%v, with reports of %v", err, reports)
	}
	for _, stops := range []func(done, total int64) bool{
		func(_, _ int64) bool { return true }, func(done, _ int64) bool { return done > 100_000 }, func(_, total int64) bool { return total == 0 },
	} {
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		listen = &source.Progress{Context: progress.With(ctx, func(_ string, done, total int64) {
			if stops(done, total) {
				cancel()
			}
		})}
		if _, err := Read(settingsFor(text, func(s *Settings) { s.AllowCut = true }), nil, listen); err != context.Canceled { //nolint:errorlint // it must come back bare
			t.Errorf("got %v", err)
		}
	}
}

func FuzzGPX(f *testing.F)    { fuzzTrace(f, gpx) }
func FuzzPNEUMA(f *testing.F) { fuzzTrace(f, pneuma) }
func FuzzHeaderless(f *testing.F) {
	fuzzTrace(f, theONE, cabspotting+"0.0 0.0 0 1710447301\n", "7,2024-03-14 20:15:00,117.0,0.5\n")
}
