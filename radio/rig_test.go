package radio_test

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/scenarios"
)

const (
	us = time.Microsecond
	ms = time.Millisecond
)

// bare is a radio on which a sender of 20 dBm arrives at -20 - 20·lg(distance) dBm, and at nothing else.
const bare = `
[radio]
path_loss = { model = "log-distance", exponent = 2, reference_loss_db = 40 }
buildings = { model = "none" }
vehicles = { model = "none" }
shadowing = { model = "none" }
fading = { model = "none" }
`

const noiseDBm = -96.976

// at returns the distance at which the bare radio has a power.
func at(dBm float64) float64 { return math.Pow(10, (-20-dBm)/20) }

// row returns the bare radio with nodes on the x axis, named 1, 2, 3 and so on like their IDs.
func row(xs ...float64) string {
	var text strings.Builder
	for i, x := range xs {
		fmt.Fprintf(&text, "[[nodes]]\nid = \"%d\"\nx = %f\n", i+1, x)
	}
	return bare + text.String()
}

// A rig is a protocol that a test scripts, and a record of all that went on the air.
type rig struct {
	*emu.Sim
	script   func(*rig)
	untapped bool
	nodes    map[emu.NodeID]*emu.Node
	frames   []emu.Transmission
	handed   []handing
	warnings []string
	results
	tables map[string]emu.Table
}

type handing struct {
	at       emu.Time
	from, to emu.NodeID
	payload  []byte
	rssi     float64
}

type results struct {
	Sent, Offered, Delivered int64
	Lost                     map[string]int64
	BusyRatio                *float64 `json:"busy_ratio"`
	CBR                      *float64
	Latency                  map[string]float64
	Drops                    map[string]int64 `json:"queue_drops"`
	Unicast                  map[string]int64
	Asymmetry                struct {
		Broadcasts      int64
		ReachedSome     float64 `json:"reached_some"`
		Pairs           *int
		AsymmetricPairs int `json:"asymmetric_pairs"`
		Widest          []struct{ From, To string }
	}
	ByDistance []struct{ Offered, Delivered int64 } `json:"by_distance"`
}

type agent struct {
	rig *rig
	id  emu.NodeID
}

func (a agent) Receive(from emu.NodeID, payload []byte) {
	rssi, _ := a.rig.nodes[a.id].RSSI()
	a.rig.handed = append(a.rig.handed, handing{a.rig.Now(), from, a.id, slices.Clone(payload), rssi})
}

func (r *rig) Start(sim *emu.Sim) error {
	r.Sim, r.nodes = sim, map[emu.NodeID]*emu.Node{}
	sim.Deploy(emu.Protocol{Name: "script", NewAgent: func(node *emu.Node) emu.Agent {
		r.nodes[node.ID()] = node
		return agent{r, node.ID()}
	}})
	if !r.untapped {
		sim.OnTransmission(func(t *emu.Transmission) {
			kept := *t
			kept.Payload, kept.Receptions = slices.Clone(t.Payload), slices.Clone(t.Receptions)
			r.frames = append(r.frames, kept)
		})
	}
	if r.script != nil {
		r.script(r)
	}
	return nil
}

func (r *rig) run(t testing.TB, text string, settings ...string) *rig {
	t.Helper()
	scenario, err := scenarios.Parse("test", text, settings...)
	if err != nil {
		t.Fatal(err)
	}
	warn := func(message string) { r.warnings = append(r.warnings, message) }
	if _, err = scenario.Run(context.Background(), scenarios.Options{Observers: []emu.Model{r}, Warn: warn}); err != nil {
		t.Fatal(err)
	}
	sections := r.Sections()
	section := sections[slices.IndexFunc(sections, func(s emu.Section) bool { return s.Name == "radio" })]
	r.tables = map[string]emu.Table{}
	for _, table := range section.Tables {
		r.tables[table.Name] = table
	}
	encoded, err := json.Marshal(section.Values)
	if err == nil {
		err = json.Unmarshal(encoded, &r.results)
	}
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// play runs a scenario with a script, and records every frame.
func play(t testing.TB, text string, script func(*rig), settings ...string) *rig {
	t.Helper()
	return (&rig{script: script}).run(t, text, settings...)
}

// measure runs a scenario for its results alone.
func measure(t testing.TB, text string, settings ...string) *rig {
	t.Helper()
	return (&rig{untapped: true}).run(t, text, settings...)
}

// send has a node queue a message at a time. A destination of 0 is a broadcast.
func (r *rig) send(when emu.Time, from, to emu.NodeID, bytes int, priority emu.Priority) {
	r.At(when, emu.PhaseAgent, func() {
		if node := r.nodes[from]; node != nil {
			node.SetPriority(priority)
			node.Unicast(to, make([]byte, bytes))
		}
	})
}

// each calls f with the start of each period but the first, by when the start-up backoffs are over.
func (r *rig) each(period emu.Time, f func(start emu.Time)) {
	for start := period; start+period <= r.Duration; start += period {
		f(start)
	}
}

func (r *rig) sentBy(id emu.NodeID) []emu.Transmission {
	return slices.DeleteFunc(slices.Clone(r.frames), func(f emu.Transmission) bool { return f.From.ID != id })
}

// share returns the share of one node's frames that had a fate at another.
func (r *rig) share(from, to emu.NodeID, fate emu.Fate) float64 {
	frames, count := r.sentBy(from), 0.0
	for _, f := range frames {
		if reception(f, to).Fate == fate {
			count++
		}
	}
	return count / float64(len(frames))
}

func reception(f emu.Transmission, to emu.NodeID) emu.Reception {
	for _, r := range f.Receptions {
		if r.To.ID == to {
			return r
		}
	}
	return emu.Reception{Fate: emu.LostRange}
}

// links returns the table of links, by "from>to" and column.
func (r *rig) links() map[string]map[string]any {
	table, links := r.tables["links"], map[string]map[string]any{}
	for _, cells := range table.AllRows() {
		link := map[string]any{}
		for i, column := range table.Columns {
			link[column] = cells[i]
		}
		links[fmt.Sprint(cells[0], ">", cells[1])] = link
	}
	return links
}

func end(f emu.Transmission) emu.Time { return f.Start + f.Airtime }

func near(t testing.TB, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s = %.5g, want %.5g ± %.2g", what, got, want, within)
	}
}

func equal[T comparable](t testing.TB, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s = %v, want %v", what, got, want)
	}
}
