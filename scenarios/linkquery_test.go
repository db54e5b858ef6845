package scenarios

import (
	"context"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/linkstats"
)

// screened has a wall between a and c, so that c drowns a's frames at b, and nothing drowns b's at a.
const screened = `
duration = "20s"
radio = { fading = "none", shadowing = "none", buildings = { model = "walls" } }
map.polygons = [{ outline = [[10, 8], [190, 8], [190, 60], [10, 60]] }]
nodes = [{ id = "a" }, { id = "b", x = 200 }, { id = "c", x = 200, y = 100 }]
protocols.beacon = { period = "10ms", jitter = "10ms", bytes = 1000 }
`

type linkFrames struct {
	Offered, Delivered int64
	Lost               map[string]int64
	Interferers        []linkstats.Collider
}

type linkAnswer struct {
	Window  map[string]float64
	Frames  linkFrames
	Reverse struct{ Frames linkFrames }
}

func askLink(t *testing.T, scenario *Scenario, query LinkQuery) (answer linkAnswer, text string) {
	t.Helper()
	query.From, query.To = "a", "b"
	result := must(scenario.ExplainLink(context.Background(), query, Options{}))
	if err := json.Unmarshal(must(json.Marshal(result)), &answer); err != nil {
		t.Fatal(err)
	}
	return answer, result.String()
}

// The frames of a and c last 1.43 ms, and overlap if they start within that of each other: 28.6% of the time.
func TestTheTableAndExplainAgreeOnAHiddenInterferer(t *testing.T) {
	scenario, out := must(Parse("screened", screened, "pictures.record=false", "figures.draw=one-way-links", "figures.map_format=svg")), t.TempDir()
	must(scenario.Run(context.Background(), Options{Out: out}))
	files := filesUnder(out)
	var link linkstats.OneWayLink
	for _, l := range must(linkstats.ReadOneWayTable(strings.NewReader(files["one_way_links.csv"]), "")) {
		if l.To == "a" {
			link = l
		}
	}
	if c := link.Interferer; link.From != "b" || link.Cause != linkstats.Interference || c.Name != "c" || c.Heard != 0 || c.Place.Y != 100 {
		t.Errorf("%+v", link)
	}
	if !strings.Contains(files["one-way-links.svg"], "chief interferer") {
		t.Error("the map shows no interferer")
	}

	answer, text := askLink(t, scenario, LinkQuery{Window: time.Hour})
	frames := answer.Frames
	if got := float64(frames.Delivered) / float64(frames.Offered); math.Abs(got-link.ReverseRatio) > 1e-4 || math.Abs(got-0.714) > 0.05 {
		t.Errorf("explain delivers %g, and the run %g", got, link.ReverseRatio)
	}
	if len(frames.Interferers) != 1 || frames.Interferers[0].Frames != frames.Lost["collision"] || !frames.Interferers[0].Hidden {
		t.Errorf("%+v", frames)
	}
	if len(answer.Reverse.Frames.Interferers) > 0 || !strings.Contains(text, "hidden from a") || strings.Contains(text, "silent") {
		t.Error(text)
	}
}

// Unicast frames have no power but at their addressee, and must be blamed all the same.
func TestExplainNamesAnInterfererThatSendsElsewhere(t *testing.T) {
	text := strings.Replace(screened, `{ id = "c", x = 200, y = 100 }`, `{ id = "c", x = 200, y = 100 }, { id = "d", x = 200, y = 110 }`, 1)
	scenario := must(Parse("screened", text, "protocols.beacon=false"))
	query := LinkQuery{From: "a", To: "b"}
	result := must(scenario.ExplainLink(context.Background(), query, Options{Observers: chatter(map[string]string{"a": "b", "c": "d"})}))
	if text := result.String(); !strings.Contains(text, "interferer c cost it") {
		t.Error(text)
	}
}

func TestExplainSkipsTheRadioBeforeItsWindow(t *testing.T) {
	for mobility, silentUntil := range map[string]float64{"mobility=static": 13.7, `mobility={ model = "highway", density_per_km = 1 }`: 0} {
		answer, _ := askLink(t, must(Parse("screened", screened, mobility, "protocols.beacon.period=100ms")), LinkQuery{At: new(15 * time.Second)})
		if w := answer.Window; w["since_s"] != 14 || w["until_s"] != 16 || w["silent_until_s"] != silentUntil || math.Abs(float64(answer.Frames.Offered-20)) > 1 {
			t.Errorf("%s: %+v", mobility, answer)
		}
	}
}

func TestPicturesOfALink(t *testing.T) {
	paths, timeline := filepath.Join(t.TempDir(), "paths.svg"), filepath.Join(t.TempDir(), "timeline.SVG")
	askLink(t, must(Parse("screened", screened, "duration=2s")), LinkQuery{Paths: paths, Timeline: timeline})
	for path, wanted := range map[string][]string{
		paths:    {"hidden from a", "building that hides", "direct: 94 dB", "a → b: "},
		timeline: {"lost to collision", "mean, b → a", ">LOS<"},
	} {
		picture := string(must(os.ReadFile(path)))
		for _, want := range wanted {
			if !strings.Contains(picture, want) {
				t.Errorf("%s does not say %q", filepath.Base(path), want)
			}
		}
	}
}

// chatter has each of some nodes send to another at random times, about every 10 ms.
func chatter(addressees map[string]string) []emu.Model {
	return []emu.Model{observer(func(sim *emu.Sim) {
		sim.Deploy(emu.Protocol{Name: "chatter", NewAgent: func(node *emu.Node) emu.Agent {
			var send func()
			send = func() {
				node.Unicast(sim.Named(addressees[node.Name()]).ID, make([]byte, 1000))
				node.After(emu.Time(node.Rand().Int64N(int64(20*time.Millisecond))), send)
			}
			if addressees[node.Name()] != "" {
				node.After(time.Millisecond, send)
			}
			return deafAgent{}
		}})
	})}
}

type deafAgent struct{}

func (deafAgent) Receive(emu.NodeID, []byte) {}
