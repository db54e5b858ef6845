package export

import (
	"bytes"
	"encoding/hex"
	"math"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
)

func ExampleCSV() {
	table := NewCSV(os.Stdout, "vehicle", "power_dbm", "latency_s")
	table.Row("=cmd|' /C calc'!A0", -71.5, emu.Ratio(0, 0))
	table.Row("-7", math.NaN(), emu.Ratio(1, 4))
	table.Row(" @SUM(A1), twice", 1e-9, 1500000.0)
	_ = table.Flush()
	// Output:
	// vehicle,power_dbm,latency_s
	// '=cmd|' /C calc'!A0,-71.5,
	// -7,,0.25
	// "' @SUM(A1), twice",1e-09,1500000
}

// Wireshark 4.0 decodes these bytes as TSFT 1000, 6 Mb/s, 5900 MHz, signal -70 dBm and noise -97 dBm.
// The preamble starts 40 µs before the TSFT.
func TestRadiotapHeader(t *testing.T) {
	sent := &emu.Transmission{Start: 960 * time.Microsecond, RateMbps: 6, FrequencyGHz: 5.9, NoiseDBm: -96.98}
	if got, want := hex.EncodeToString(appendRadiotap(nil, sent, -70.2)), "000018006f000000e803000000000000100c0c174041ba9f"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

// The bytes are laid out from the pcap and 802.11 formats, with the checksum from zlib.
func TestCaptureOfOneFrame(t *testing.T) {
	sim := emu.NewSim(1, time.Second)
	var capture bytes.Buffer
	Pcap(sim, &capture, "")
	sim.Transmitted(&emu.Transmission{
		Frame: emu.Frame{From: &emu.Vehicle{ID: 258}, To: 3, Priority: emu.Voice, Payload: []byte("hello")},
		Start: 2 * time.Second, Airtime: 256, Sequence: 9, Attempt: 1,
	})
	want := strings.Join([]string{
		"4d3cb2a1 0200 0400 00000000 00000000 00000100 7f000000",      // nanoseconds, version 2.4, radiotap
		"02000000 00010000 3c000000 3c000000",                         // 2 s and 256 ns, 60 bytes
		"0000 1100 03000000 80841e0000000000 10",                      // TSFT 2,000,000, with a checksum
		"88 08 0000 020000000003 020000000102 ffffffffffff 9000 0600", // QoS data, a retry, number 9, voice
		"aaaa03000000 88b5 68656c6c6f ede43fc3",
	}, "")
	if got := hex.EncodeToString(capture.Bytes()); got != strings.ReplaceAll(want, " ", "") {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestTrafficExports(t *testing.T) {
	sim := emu.NewSim(1, 100*time.Millisecond)
	var fcd, movements, activity bytes.Buffer
	FCD(sim, &fcd)
	NS2(sim, &movements, &activity)
	north := &emu.Vehicle{Name: "<a>\nexec x", Pose: emu.Pose{Heading: math.Pi / 2, Speed: 10}, Body: emu.Body{Kind: "car", Length: 4}}
	sim.Enter(north)
	sim.OnMove(func() { north.Position.Y = 10 * sim.Now().Seconds() })
	if err := sim.Run(t.Context()); err != nil {
		t.Fatal(err)
	}
	for got, want := range map[string]string{
		fcd.String():       `id="&lt;a&gt;&#xA;exec x" x="0.000" y="3.000" angle="0.00" type="car" speed="10.00"`,
		movements.String(): `$ns_ at 0 "$node_(0) setdest 0.000 1.000 10.0000"`,
		activity.String():  `$ns_ at 0.1 "$g(0) stop"; # SUMO-ID: <a>_exec x`,
	} {
		if !strings.Contains(got, want) {
			t.Errorf("want %s in:\n%s", want, got)
		}
	}
}
