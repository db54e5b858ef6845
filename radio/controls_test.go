package radio_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/scenarios"
)

func TestPowerAndRateForEachFrame(t *testing.T) {
	r := play(t, row(0, at(-60)), func(r *rig) {
		r.send(1*ms, 1, 0, 300, emu.BestEffort)
		r.At(10*ms, emu.PhaseMove, func() { r.Vehicle(1).TxPowerDBm = new(13.0) })
		r.send(11*ms, 1, 0, 300, emu.BestEffort)
		r.At(20*ms, emu.PhaseMove, func() {
			r.nodes[1].SetTxPower(5)
			r.nodes[1].SetRate(27)
		})
		r.send(21*ms, 1, 2, 298, emu.BestEffort)
	}, "duration=1s")
	for i, want := range []struct {
		dBm     float64
		airtime emu.Time
	}{{-60, 496 * us}, {-67, 496 * us}, {-75, 144 * us}} {
		near(t, "power", reception(r.frames[i], 2).PowerDBm, want.dBm, 0.01)
		near(t, "RSSI", r.handed[i].rssi, want.dBm, 0.01)
		equal(t, "airtime", r.frames[i].Airtime, want.airtime)
	}
	ack := r.frames[3]
	equal(t, "the ACK's rate and power", fmt.Sprint(ack.Ack, ack.RateMbps, ack.TxPowerDBm), "true 12 20")
}

// A frame of 496 µs in each 5 ms is 9.92% of the time. A node defers to a frame of -90 dBm, but that is no part of its CBR.
func TestChannelBusyRatio(t *testing.T) {
	var own [3]float64
	r := play(t, row(0, at(-84.9), -at(-90)), func(r *rig) {
		for start := ms; start < r.Duration; start += 5 * ms {
			r.send(start, 1, 0, 300, emu.BestEffort)
		}
		r.At(550*ms, emu.PhaseAgent, func() {
			for i := range own {
				own[i], _ = r.nodes[emu.NodeID(i+1)].ChannelBusyRatio()
			}
		})
	}, "duration=1s", "warmup=250ms")
	for i, want := range []float64{0.0992, 0.0992, 0} {
		near(t, fmt.Sprint("CBR of node ", i+1), own[i], want, 1e-9)
	}
	near(t, "radio.cbr", *r.CBR, 0.0992*2/3, 1e-9)
	near(t, "radio.busy_ratio", *r.BusyRatio, 0.0992, 0.001)
}

// Backlogged stations in range of each other settle at a CBR of 0.68·K/(K + 13.33).
func TestAdaptiveCongestionControl(t *testing.T) {
	r := measure(t, bare+"[protocols.beacon]\nperiod = \"20ms\"\n", "mobility.count=40", "mobility.spacing_m=1", "radio.dcc=adaptive", "warmup=10s", "duration=12s")
	near(t, "CBR", *r.CBR, 0.68*40/53.33, 0.02)
}

func TestReactiveCongestionControlSendsTheNewestAndMostUrgent(t *testing.T) {
	r := play(t, row(0, 10), func(r *rig) {
		for bytes := range 5 {
			r.send(ms+emu.Time(bytes)*ms, 1, 0, 100+bytes, emu.BestEffort)
		}
		r.send(50*ms, 1, 0, 200, emu.Voice)
	}, "duration=1s", "radio.dcc=reactive")
	var sent []string
	for _, f := range r.frames {
		sent = append(sent, fmt.Sprint(len(f.Payload), " B at ", f.Start.Round(10*ms)))
	}
	equal(t, "frames", strings.Join(sent, ", "), "100 B at 0s, 200 B at 100ms, 103 B at 200ms, 104 B at 300ms")
}

func TestUnequalReceivers(t *testing.T) {
	both := func(r *rig) {
		r.each(2*ms, func(start emu.Time) {
			r.send(start, 1, 0, 300, emu.BestEffort)
			r.send(start+ms, 2, 0, 300, emu.BestEffort)
		})
	}
	// 5.99 dB is the SNR at which NIST's model delivers half of these frames.
	for setting, want := range map[string]float64{
		"radio.by_name.2.sensitivity_dbm=-79": 0, "radio.by_name.2.sensitivity_dbm=-81": 1, "radio.by_name.2.noise_figure_db=17.986": 0.5,
	} {
		r := play(t, row(0, at(-80)), both, "duration=4s", setting)
		near(t, setting, r.share(1, 2, emu.Delivered), want, 0.04)
		equal(t, "the other way", r.share(2, 1, emu.Delivered), 1)
	}
}

func TestReceiverAsATable(t *testing.T) {
	const table = `radio.errors={model="table", sinr_db=[10, 20, 30], loss=[1, 0.2, 0.1]}`
	r := play(t, row(0, at(noiseDBm+9), at(noiseDBm+15), at(noiseDBm+25), at(noiseDBm+60)), repeat, "duration=4s", table)
	for i, want := range []float64{0, 0.4, 0.85, 0.9} {
		near(t, fmt.Sprint("delivered to node ", i+2), r.share(1, emu.NodeID(i+2), emu.Delivered), want, 0.025)
	}
	near(t, "lost at any power", r.share(1, 5, emu.LostChannel), 0.1, 0.02)
	// A frame that another overlaps for half its payload, at 15 dB, survives with √(0.4·0.9).
	r = play(t, row(-at(-45), 0, at(-60)), func(r *rig) {
		r.each(3*ms, func(start emu.Time) {
			r.send(start, 1, 0, 1500, emu.BestEffort)
			r.send(start+1068*us, 3, 0, 800, emu.BestEffort)
		})
	}, "duration=8s", table, "radio.carrier_sense_dbm=0", "radio.by_name.3.sensitivity_dbm=0")
	near(t, "delivered through an overlap", r.share(1, 2, emu.Delivered), 0.6, 0.03)
}

func TestKeysWithoutEffectAreNamed(t *testing.T) {
	for setting, want := range map[string]string{
		"radio.sensitivity_dbm=-92.5": "", "radio.by_name.1.sensitivity_dbm=-100": "does not make a receiver lock on under -93.0 dBm",
		`radio.errors={model="table", sinr_db=[-2, 2], loss=[1, 0]}`: "lower preamble_sinr_db", "radio.buildings.suburban=true": "the map has no buildings",
		"radio.by_name.3.tx_power_dbm=0": `with a radio is named "3"`,
	} {
		said := strings.Join(measure(t, "nodes = [{ id = '1' }, { id = '3', x = 9, equipped = false }]", "duration=1s", setting).warnings, "; ")
		if !strings.Contains(said, want) || (said == "") != (want == "") {
			t.Errorf("%s: %q", setting, said)
		}
	}
}

func TestPresets(t *testing.T) {
	// The losses at 200 m are worked by hand from each simulator's or report's formula.
	for preset, want := range map[string]float64{"tr-37.885-urban": 23 - 91.227, "tr-37.885-highway": 23 - 93.838, "ns-3": 16.0206 - 115.709, "veins": 13.0103 - 93.871} {
		for _, more := range []float64{0, 7} {
			text := fmt.Sprintf("nodes = [{ id = 'a' }, { id = 'b', x = 200 }]\nradio = { preset = %q, antenna_dbi = %g }", preset, more/2)
			near(t, preset, explained(t, text, "rx_power_dbm"), want+more, 0.002)
		}
	}
	near(t, "a key beside a preset", explained(t, "nodes = [{ id = 'a' }, { id = 'b', x = 200 }]\nradio = { preset = 'ns-3', path_loss.exponent = 2 }", "loss_db.path_loss"), 92.698, 0.002)
}

func explained(t *testing.T, text, name string) float64 {
	t.Helper()
	scenario, err := scenarios.Parse("link", text)
	if err != nil {
		t.Fatal(err)
	}
	result, err := scenario.Explain(context.Background(), "a", "b", nil, scenarios.Options{})
	if err != nil {
		t.Fatal(err)
	}
	value, found := result.Number(name)
	if !found {
		return math.NaN()
	}
	return value
}

func TestAPatternTurnsWithTheVehicle(t *testing.T) {
	// b lies due east of a, so a sees it at 90 degrees less its own bearing, clockwise.
	for bearing, want := range map[float64]float64{90: 5.061, 0: -5.361, 180: -5.695, 270: -11.487, 67.5: (5.061 + 2.456) / 2} {
		text := fmt.Sprintf("nodes = [{ id = 'a', heading_deg = %g }, { id = 'b', x = 100 }]\nradio.by_name.a.antenna = 'mirror-patch'\n", bearing)
		near(t, fmt.Sprint("gain on a bearing of ", bearing), explained(t, text, "tx_antenna_dbi"), want, 0.001)
		r := play(t, text+"radio.fading = 'none'\nradio.shadowing = 'none'", func(r *rig) { r.send(ms, 2, 0, 100, emu.BestEffort) }, "duration=1s")
		near(t, "power received through it", reception(r.frames[0], 1).PowerDBm, 20-87.865+want, 0.01)
	}
}
