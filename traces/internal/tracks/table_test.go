package tracks

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"testing/fstest"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
)

func TestTablesAsPeopleSaveThem(t *testing.T) {
	for name, text := range map[string]string{
		"plain":             "time,id,x,y\n0,Mü,1000.5,-2\n10,Mü,1100.5,-2",
		"title, CRLF":       "Drive 3, x and y\r\n\r\nTime;ID;X;Y\r\n0;Mü;1000,5;-2\r\n;;;\r\n  \r\n10;Mü;1100,5;-2\r\n",
		"Windows-1252":      "time,id,x,y\n0,M\xfc,1000.5,-2\n10,M\xfc,1100.5,-2\n",
		"decomposed":        "time,id,x,y\n0,Mu\u0308,1000.5,-2\n10,Mü,1100.5,-2\n",
		"out of order":      "y,x,id,t\n-2,1100.5,Mü,10\n-2,1000.5,Mü,0\n-2,1100.5,Mü,10\n",
		"tabs":              "\tt\tnode\tx\ty\n\t0\tMü\t1000.5\t-2\n\t10\tMü\t1100.5\t-2\n",
		"aligned":           "# t   id  x       y\n  0   Mü  1000.5 \t-2\n# later\n 10   Mü  1100.5  -2 \n",
		"quoted":            "sep=,\n\"t\", \"id\", \"x\", \"y\",\n0,\"Mü\",\"1,000.5\",−2,\n1e1,\"Mü\",\"1,100.5\",-2,\n",
		"thousands points":  "t;id;x;y\n0;Mü;1.000,5;-2\n10;Mü;1\u00a0100,5;-2\n",
		"units in header":   "Time (ms),Vehicle ID,x_km,Y [km]\n0,Mü,1.0005,-0.002\n10000,Mü,1.1005,-0.002\n",
		"row of units":      "t,id,x,y\nms,,cm,cm\n0,Mü,100050,-200\n10000,Mü,110050,-200\n",
		"clock":             "time,id,x,y\n00:00:00,Mü,1000.5,-2\n00:00:10,Mü,1100.5,-2\n",
		"dates":             "time,id,x,y\n1970-01-01 00:00:00,Mü,1000.5,-2\n1970-01-01T01:00:10+01:00,Mü,1100.5,-2\n",
		"two files joined":  "t,id,x,y\n0,Mü,1000.5,-2\nt,id,x,y\n10,Mü,1100.5,-2\n",
		"numbered rows too": "id,vehicle_id,t,x,y,height\n1,Mü,0,1000.5,-2,310\n2,Mü,10,1100.5,-2,311\n",
	} {
		t.Run(name, func(t *testing.T) {
			trace := mustRead(t, text)
			wantAt(t, trace, "Mü", 5, 1050.5, -2)
			wantWarning(t, trace, "")
		})
	}
}

func TestNamedColumnsAndUnits(t *testing.T) {
	trace := mustRead(t, "Bild;Wagen;Ost;Nord;Kurs\n0;a;0;0;0\n50;a;100;0;0\n", func(s *Settings) {
		s.Columns = columns{Time: "bild", ID: "2", X: "Ost", Y: "NORD", Bearing: "Kurs"}
		s.FrameRate, s.Coordinates, s.Anchor = 25, "ft", "front"
	})
	wantAt(t, trace, "a", 1, 15.24, -2.5)
	numbered := func(s *Settings) { s.Columns, s.TimeUnit = columns{Time: "2", ID: "1", X: "3", Y: "4"}, "min" }
	for _, header := range []string{"", "who when east north\n", "My drive to work\n"} {
		wantAt(t, mustRead(t, header+"a 0 0 0\na 1 600 0\n", numbered), "a", 30, 300, 0)
	}
	wantRefusal(t, "t,id,x,y\n0,a,0,0\n", `columns.type: trace has no column "art"`, func(s *Settings) { s.Columns.Type = "art" })
}

func TestAmbiguousDecimalsNeedASetting(t *testing.T) {
	const text = "t;id;x;y\n0;a;1,234;500\n"
	wantRefusal(t, text, "trace:2: the mark in x \"1,234\" could set off thousands or decimals")
	wantAt(t, mustRead(t, text, func(s *Settings) { s.Decimal = "comma" }), "a", 0, 1.234, 500)
	wantAt(t, mustRead(t, text, func(s *Settings) { s.Decimal = "point" }), "a", 0, 1234, 500)
	wantAt(t, mustRead(t, text+"0,5;a;2;500\n"), "a", 0, 1.234, 500)
}

func TestTableRefusals(t *testing.T) {
	for text, words := range map[string]string{
		"t,id,x,y\n0,a,1,5,2,5\n":                 "trace:2: the row has 6 cells",
		"t,id,x,y,v\n0,a,2,9\n":                   "trace:2: the row has 4 cells",
		"t,id,x,y\n0,a,1,2\n1,a,1":                "trace:3: the file is cut short",
		"t,id,x,y\n0,a,1,2\n1,\"a":                "trace:3: the file is cut short",
		"t,id,x,y,type\n0,a,1,2,\"b\n1,a,1,2,b\n": "trace:2: the row's quotes",
		"t,id,x,y\n,a,1,2\n":                      "trace:2: the time is missing",
		"t,id,x,y\n0,,1,2\n":                      "trace:2: the id is missing",
		"t,id,x,y\n0,a,1,Inf\n":                   "y must be a finite number",
		"t,id,x,y\n#DIV/0!,a,1,2\n":               "time must be a finite number",
		"t,id,x,y\n0;a;1;2\n":                     "trace:2:",
		"t;id;x;y\n0;a;1,5;2.5\n":                 "decimal mark",
		"t;id;x;y\n0;a;6.461.003;2\n":             "decimal mark",
		"t,id,x,y\n01/02/2024 10:00:00,a,1,2\n":   "ambiguous",
		"t,id,x,y\n17000000000,a,1,2\n":           "mobility.time_unit",
		"frame,id,x,y\n0,a,1,2\n":                 "mobility.frame_rate_hz",
		"t,id,x (px),y (px)\n0,a,1,2\n":           "mobility.coordinates",
		"t,id,x,x,y\n0,a,1,2,3\n":                 "columns 3 and 4 are both named",
		"when,id,x,y\n0,a,1,2\n":                  `set mobility.columns.time to one of "when", "id"`,
		"t,id,x,lat\n0,a,1,2\n":                   "not in the same unit",
		"Dear reader,\nthis is no trace.\n":       "no known format",
	} {
		wantRefusal(t, text, words)
	}
}

func TestWarningsOfLikelyMisreads(t *testing.T) {
	wantWarning(t, mustRead(t, "t,id,x,y\n0,\xcb\xe0\xe4\xe0,0,0\n"), "save it as UTF-8")
	wantWarning(t, mustRead(t, "t,id,x,y\n0,a,0,0\n1,a,3000,0\n"), "over 150 m/s")
	wantWarning(t, mustRead(t, "t,id,x,y\n0,a,11.0001,49\n1,a,11.0002,49\n"), "read as longitude and latitude")
}

func TestUnixTimesShowTheirUnit(t *testing.T) {
	for _, zeros := range []string{"", "000", "000000", "000000000"} {
		wantAt(t, mustRead(t, fmt.Sprintf("t,id,x,y\n1700000000%s,a,0,0\n1700000002%[1]s,a,20,0\n", zeros)), "a", 1700000001, 10, 0)
	}
}

func TestOneInstantIsAStandingScene(t *testing.T) {
	wantAt(t, mustRead(t, "t,id,x,y\n0,a,1,2\n"), "a", 30, 1, 2)
}

func TestLongPausesInAPlainTable(t *testing.T) {
	text := "t,id,x,y\n1000,a,2000,0\n"
	for i := range 30 {
		text += fmt.Sprintf("%d,a,%d,0\n", i, 2*i)
	}
	wantWarning(t, mustRead(t, text), "mobility.max_gap")
	wantAbsent(t, mustRead(t, text, func(s *Settings) { s.MaxGap = new(5 * time.Second) }), "a", 500)
}

const fcdAsTable = `timestep_time;person_id;person_x;person_y;vehicle_angle;vehicle_id;vehicle_speed;vehicle_type;vehicle_x;vehicle_y
0.00;;;;90.00;a;10.00;bus;100.00;0.00
0.00;a;1.00;2.00;;;;;;
1.00;;;;90.00;a;10.00;bus;110.00;0.00
2.00;;;;;;;;;
3.00;;;;90.00;a;10.00;bus;130.00;0.00
`

func TestFCDTables(t *testing.T) {
	trace := mustRead(t, fcdAsTable)
	wantAt(t, trace, "a", 0.5, 99, 0)
	wantAt(t, trace, "person:a", 0, 1, 2)
	wantAbsent(t, trace, "a", 2)
	wantAt(t, mustRead(t, "time;id;x;y;angle;type;speed;pos;lane\n0.00;a;0.00;100.00;0.00;car;0.00;5.10;e_0\n"), "a", 0, 0, 97.5)
}

const (
	ngsimCSV = `Vehicle_ID,Frame_ID,Total_Frames,Global_Time,Local_X,Local_Y,v_length,v_Width,v_Class,O_Zone,Location
7,11,2,"1,118,846,981,100",10.0,110.0,20.0,8.0,3,NA,us-101
7.0,10,2,"1,118,846,981,000",10.0,100.0,20.0,8.0,3,NA,us-101
7,10,2,"1,118,846,981,000",10.0,100.0,20.0,8.0,3,NA,us-101
7,10,9,"1,118,847,881,000",20.0,0.0,15.0,6.0,2,NA,us-101
`
	ngsimText = `   7   10  2 1118846981000  10.0 100.0 6451137.6 1873344.9 20.0 8.0 3 40.0 0.0 2 0 0 0.0 0.0
   7   11  2 1118846981100  10.0 110.0 6451140.3 1873342.0 20.0 8.0 3 40.0 0.0 2 0 0 0.0 0.0
`
)

func TestNGSIM(t *testing.T) {
	for _, text := range []string{ngsimCSV, ngsimText} {
		trace := mustRead(t, text)
		wantAt(t, trace, "7", 1118846981.05, 3.048, 95*0.3048)
		wantBody(t, trace, "7", emu.Body{Kind: "truck", Length: 6.096, Width: 2.4384, Height: 2.4})
	}
	trace := mustRead(t, ngsimCSV)
	wantWarning(t, trace, `"us-101@1118846980", "us-101@1118847880"`)
	if len(trace.Tracks) != 2 || trace.Tracks[1].Name != "7#2" || trace.Skipped["repeated samples"] != 1 {
		t.Errorf("%d tracks, skipped %v", len(trace.Tracks), trace.Skipped)
	}
	if later := mustRead(t, ngsimCSV, func(s *Settings) { s.Recording = "us-101@1118847880" }); len(later.Tracks) != 1 || later.Samples != 1 {
		t.Errorf("the later period has %d tracks and %d samples", len(later.Tracks), later.Samples)
	}
	wantRefusal(t, ngsimCSV, `no recording "i-80"`, func(s *Settings) { s.Recording = "i-80" })

	rounded := mustRead(t, strings.NewReplacer("1118846981000", "1.11885E+12", "1118846981100", "1.11885E+12").Replace(ngsimText))
	wantWarning(t, rounded, "Frame_ID")
	wantAt(t, rounded, "7", 1.05, 3.048, 95*0.3048)
}

const (
	highDTracks = "frame,id,x,y,width,height,xVelocity,yVelocity\n1,5,100.00,10.00,12.00,2.50,-30,0\n2,5,99.00,10.00,12.00,2.50,-30,0\n"
	inDTracks   = "recordingId,trackId,frame,trackLifetime,xCenter,yCenter,heading,width,length\n3,0,25,0,10.5,-20.5,270.0,1.9,4.6\n"
	sinDTracks  = "track_id,frame_id,timestamp_ms,agent_type,x,y,vx,vy,yaw_rad,length,width\nP1,1,100.1,bicycle,1.5,2.5,0,0,-3.14159265,1.8,0.7\n"
)

func TestDroneRecordings(t *testing.T) {
	trace := mustRead(t, "", func(s *Settings) {
		s.File = input.File{Path: "01_tracks.csv", FS: fstest.MapFS{
			"01_tracks.csv":        {Data: []byte(highDTracks)},
			"01_recordingMeta.csv": {Data: []byte("id,frameRate,locationId\n1,10,2\n")},
			"01_tracksMeta.csv":    {Data: []byte("id,width,height,class\n5,12.00,2.50,Bus\n")},
		}}
	})
	wantWarning(t, trace, "")
	wantAt(t, trace, "5", 0.15, 105.5, -11.25)
	wantHeading(t, trace, "5", 0.1, 180)
	wantBody(t, trace, "5", emu.Body{Kind: "bus", Length: 12, Width: 2.5, Height: 3.4})
	cursor := trace.Follow(trace.Tracks[0])
	if pose, _ := cursor.At(trace.Start); cursor.Own(pose).X != 100 || cursor.Own(pose).Y != 10 {
		t.Errorf("the file's own point is %v", cursor.Own(pose))
	}

	trace = mustRead(t, inDTracks)
	wantWarning(t, trace, "25 frames a second")
	wantAt(t, trace, "0", 1, 10.5, -20.5)
	wantHeading(t, trace, "0", 1, -90)

	trace = mustRead(t, sinDTracks)
	wantAt(t, trace, "P1", 0.1001, 1.5, 2.5)
	wantHeading(t, trace, "P1", 0.1001, 180)
	wantBody(t, trace, "P1", emu.Body{Kind: "bicycle", Length: 1.8, Width: 0.7, Height: 1.7})
}

// A shuffled trace that goes through the temporary file must play like a sorted one that stays in memory.
func TestOrderAndSpillingChangeNothing(t *testing.T) {
	t.Setenv("TMPDIR", t.TempDir())
	random := rand.New(rand.NewPCG(3, 4))
	var rows []string
	for step := range 300 {
		for id := range 5 {
			if random.IntN(20) > 0 {
				rows = append(rows, fmt.Sprintf("%d;v%d;%.2f;%.2f;%d;1;0\n", step, id, 646000+float64(step)+12*random.Float64(), 5493000+random.Float64(), random.IntN(360)))
			}
		}
	}
	const header = "time;id;x;y;angle;speed;pos\n"
	want := mustRead(t, header+strings.Join(rows, ""))
	for _, held := range []int{1, 37, 1000} {
		got, err := read(settingsFor(header+strings.Join(rows, "")), nil, new(source.Progress), held)
		if err != nil || got.store.spilt == 0 || got.Gaps != want.Gaps || got.Gaps == 0 {
			t.Fatalf("holding %d: %v, %+v", held, err, got)
		}
		for _, track := range want.Tracks {
			a, b := want.Follow(track), got.Follow(trackNamed(t, got, track.Name))
			for at := emu.Time(0); at < 301*time.Second; at += 300 * time.Millisecond {
				if x, y := fmt.Sprint(a.At(at)), fmt.Sprint(b.At(at)); x != y {
					t.Fatalf("holding %d, %s at %v: %s, want %s", held, track.Name, at, y, x)
				}
			}
		}
		got.Close()
		random.Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
	}
}

func BenchmarkReadFCD(b *testing.B) {
	var text strings.Builder
	text.WriteString("<fcd-export>\n")
	for step := range 100 {
		fmt.Fprintf(&text, "    <timestep time=\"%d.00\">\n", step)
		for id := range 200 {
			fmt.Fprintf(&text, `        <vehicle id="%d" x="%d.34" y="5493670.98" angle="90.00" type="DEFAULT_VEHTYPE" speed="10.00" pos="47.88" lane="32270595_0" slope="0.00"/>`+"\n", id, 646000+10*step)
		}
		text.WriteString("    </timestep>\n")
	}
	settings := settingsFor(text.String() + "</fcd-export>\n")
	b.SetBytes(int64(text.Len()))
	for b.Loop() {
		if _, err := Read(settings, nil, new(source.Progress)); err != nil {
			b.Fatal(err)
		}
	}
}
