package beacon_test

import (
	"context"
	"encoding/binary"
	"fmt"
	"log"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/beacon"
	"github.com/vanemu/vanemu/scenarios"
)

func ExampleNew() {
	sim := emu.NewSim(1, 2*time.Second)
	if err := beacon.New().Start(sim); err != nil {
		log.Fatal(err)
	}
	sim.Enter(&emu.Vehicle{Name: "car"})
	if err := sim.Run(context.Background()); err != nil {
		log.Fatal(err)
	}
	fmt.Println(sim.Sections()[0].Lines[0])
	// Output: 20 beacons of 300 bytes, one every 100ms from each sender
}

type tap struct{ sent []emu.Transmission }

func (t *tap) Start(sim *emu.Sim) error {
	sim.OnTransmission(func(sent *emu.Transmission) {
		t.sent = append(t.sent, *sent)
		t.sent[len(t.sent)-1].Payload = slices.Clone(sent.Payload)
	})
	return nil
}

func run(t *testing.T, settings ...string) (sent []emu.Transmission, warnings string) {
	t.Helper()
	scenario, err := scenarios.Parse("test", "duration = \"20s\"\nmobility.count = 3\nradio.model = \"independent\"\n[protocols.beacon]", settings...)
	if err != nil {
		t.Fatal(err)
	}
	frames := &tap{}
	options := scenarios.Options{Observers: []emu.Model{frames}, Warn: func(message string) { warnings += message }}
	if _, err := scenario.Run(context.Background(), options); err != nil {
		t.Fatal(err)
	}
	return frames.sent, warnings
}

func TestEachPeriodHasOneBeaconWithinTheJitter(t *testing.T) {
	const period = 100 * time.Millisecond
	for _, jitter := range []emu.Time{0, period / 10, period} {
		sent, _ := run(t, "protocols.beacon.jitter="+jitter.String())
		offsets := map[emu.NodeID][]emu.Time{}
		for _, f := range sent {
			offsets[f.From.ID] = append(offsets[f.From.ID], f.Start-period*emu.Time(len(offsets[f.From.ID])))
		}
		for id := emu.NodeID(1); id <= 3; id++ {
			first, last := slices.Min(offsets[id]), slices.Max(offsets[id])
			if len(offsets[id]) != 200 || first < 0 || last >= period || last-first > jitter || last-first < jitter*9/10 {
				t.Errorf("jitter %v: node %d sent %d beacons, from %v to %v into their periods", jitter, id, len(offsets[id]), first, last)
			}
		}
	}
}

func TestContent(t *testing.T) {
	sent, _ := run(t, "protocols.beacon.bytes=40", "protocols.beacon.priority=video")
	for _, f := range sent {
		sequence, x := binary.LittleEndian.Uint32(f.Payload[1:]), math.Float64frombits(binary.LittleEndian.Uint64(f.Payload[5:]))
		if len(f.Payload) != 40 || f.Payload[0] != 'B' || sequence != f.Sequence || x != f.From.Position.X || f.Priority != emu.Video {
			t.Fatalf("node %s sent % x as category %d", f.From.Name, f.Payload, f.Priority)
		}
	}
}

func TestUnicast(t *testing.T) {
	sent, warnings := run(t, `protocols.beacon.to="2"`)
	if len(sent) != 400 || warnings != "" || slices.ContainsFunc(sent, func(f emu.Transmission) bool { return f.To != 2 || f.From.ID == 2 }) {
		t.Errorf("%d frames and the warnings %q, want 400 from the others to node 2", len(sent), warnings)
	}
	if sent, warnings = run(t, "protocols.beacon.to=nobody"); len(sent) != 0 || !strings.Contains(warnings, `"nobody"`) {
		t.Errorf("%d frames and the warnings %q for a node that is not there", len(sent), warnings)
	}
}
