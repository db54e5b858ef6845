package radio_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/vanemu/vanemu/emu"
)

// repeat has node 1 send frames of 336 bytes.
func repeat(r *rig) { r.each(ms, func(start emu.Time) { r.send(start, 1, 0, 298, emu.BestEffort) }) }

// ns-3.37's NIST model decodes 2688 bits of QPSK 1/2 at 6 dB with probability 0.506477, and at 7 dB with 0.978966.
const at6dB, at7dB = 0.506477, 0.978966

func TestLoneFrameFollowsTheErrorModel(t *testing.T) {
	r := play(t, row(0, at(noiseDBm+6), at(noiseDBm+7), at(-92.05)), repeat, "duration=10s")
	const payloadBits = 57 * 48
	near(t, "delivered at 6 dB", r.share(1, 2, emu.Delivered), math.Pow(at6dB, payloadBits/2688.0), 0.018)
	near(t, "delivered at 7 dB", r.share(1, 3, emu.Delivered), math.Pow(at7dB, payloadBits/2688.0), 0.005)
	equal(t, "lost to range", r.Lost["range"], r.Offered-r.Delivered)
	near(t, "nominal range", r.Range(), at(noiseDBm+6), 0.003*at(noiseDBm+6))
}

func TestSensitivityIsSharp(t *testing.T) {
	r := play(t, row(0, at(-81.99), at(-82.01)), repeat, "duration=100ms", "radio.sensitivity_dbm=-82")
	equal(t, "just over", r.share(1, 2, emu.Delivered), 1)
	equal(t, "just under", r.share(1, 3, emu.LostRange), 1)
}

// hidden has nodes 1 and 3, which do not defer to each other, arrive at node 2 with given powers.
func hidden(t *testing.T, firstDBm, secondDBm float64, lag emu.Time, secondBytes int, duration string) *rig {
	return play(t, row(-at(firstDBm), 0, at(secondDBm)), func(r *rig) {
		r.each(2*ms, func(start emu.Time) {
			r.send(start, 1, 0, 298, emu.BestEffort)
			r.send(start+lag, 3, 0, secondBytes, emu.BestEffort)
		})
	}, "duration="+duration, "radio.carrier_sense_dbm=0", "radio.sensitivity_dbm=-82")
}

// A frame of 224 µs lies within the payload, and takes its SINR down to 6 dB for 1344 bits.
func TestOnlyTheOverlapIsAtRisk(t *testing.T) {
	interference := 10 * math.Log10(math.Pow(10, -8.6)-math.Pow(10, noiseDBm/10))
	r := hidden(t, -80, interference, 150*us, 95, "12s")
	equal(t, "airtime of the interferer", r.sentBy(3)[0].Airtime, 224*us)
	near(t, "delivered", r.share(1, 2, emu.Delivered), math.Sqrt(at6dB), 0.02)
	near(t, "delivered or collided", r.share(1, 2, emu.Delivered)+r.share(1, 2, emu.LostCollision), 1, 1e-9)
}

func TestReceiverStaysWithTheFirstFrame(t *testing.T) {
	weakFirst := hidden(t, -81.9, -65, 150*us, 298, "100ms")
	equal(t, "the weak first frame collides", weakFirst.share(1, 2, emu.LostCollision), 1)
	equal(t, "the strong second is not captured", weakFirst.share(3, 2, emu.LostCollision), 1)

	strongFirst := hidden(t, -65, -81.9, 150*us, 298, "100ms")
	equal(t, "the strong first frame arrives", strongFirst.share(1, 2, emu.Delivered), 1)
	equal(t, "the weak second collides", strongFirst.share(3, 2, emu.LostCollision), 1)
}

// The second frame wrecks the first one's SIGNAL field and is soon over. The third finds the receiver free.
func TestFailedSignalFieldFreesTheReceiver(t *testing.T) {
	r := play(t, row(-at(-81.9), 0, at(-70), at(-70)+1), func(r *rig) {
		r.send(ms, 1, 0, 1000, emu.BestEffort)
		r.send(ms+2*slot, 3, 0, 1, emu.BestEffort)
		r.send(ms+600*us, 4, 0, 100, emu.BestEffort)
	}, "duration=1s", "radio.carrier_sense_dbm=0", "radio.sensitivity_dbm=-82")
	equal(t, "the first collides", r.share(1, 2, emu.LostCollision), 1)
	equal(t, "the third arrives", r.share(4, 2, emu.Delivered), 1)
}

// With the sensitivity far above the noise, a frame arrives if the gain makes up the margin.
func TestNakagamiOutage(t *testing.T) {
	shapes := []float64{0.5, 1, 3}
	r := play(t, row(0, at(-70), at(-76), at(-78), at(-83)), repeat, "duration=10s", "radio.sensitivity_dbm=-80",
		`radio.fading={model="nakagami", m=[0.5, 1, 3], distances_m=[400, 700]}`)
	for i, margin := range []float64{10, 4, 2, -3} {
		m, to := shapes[min(i, 2)], emu.NodeID(i+2)
		outage, cause := distuv.Gamma{Alpha: m, Beta: m}.CDF(math.Pow(10, -margin/10)), emu.LostFading
		if margin < 0 {
			cause = emu.LostRange
		}
		near(t, fmt.Sprintf("lost to %v at a margin of %g dB", cause, margin), r.share(1, to, cause), outage, 0.015)
		near(t, "delivered", r.share(1, to, emu.Delivered), 1-outage, 0.015)
		near(t, "mean power", r.links()[fmt.Sprint("1>", to)]["mean_power_dbm"].(float64), margin-80, 0.2)
	}
}

// Node 2 is behind a building, 3 behind a truck, 4 behind the building and too far anyway, and 5 in the open.
func TestObstaclesAreBlamedOnlyIfTheyMatter(t *testing.T) {
	text := row(0, 200, -1400, 5000) + `
[[nodes]]
id = "5"
y = 100
[[nodes]]
x = -10
length_m = 10
height_m = 4
equipped = false
[[map.polygons]]
outline = [[50, -20], [150, -20], [150, 20], [50, 20]]
`
	r := play(t, text, repeat, "duration=100ms", "radio.buildings.model=walls", "radio.vehicles.model=knife-edge")
	for to, want := range map[emu.NodeID]emu.Fate{2: emu.LostBuilding, 3: emu.LostVehicle, 4: emu.LostRange, 5: emu.Delivered} {
		equal(t, fmt.Sprintf("share of %v at node %d", want, to), r.share(1, to, want), 1)
	}
	bins := r.tables["by_distance"].Rows
	equal(t, "in the open", fmt.Sprint(bins[2][:10]), "[100 150 99 99 99 99 0 0 0 0]")
	equal(t, "behind the building", fmt.Sprint(bins[4][:10]), "[200 250 99 0 0 0 0 0 99 0]")
	equal(t, "behind the truck", fmt.Sprint(bins[28][:10]), "[1400 1450 99 0 0 0 99 0 0 0]")
}

func TestPowerByKindAndName(t *testing.T) {
	text := row(0, 10) + "tx_power_dbm = 5\n[[nodes]]\nheight_m = 3\n[[nodes]]\nheight_m = 3\ntx_power_dbm = 7\n[protocols.beacon]\n"
	r := play(t, text, nil, "duration=200ms", "radio.tx_power_dbm=23", "radio.by_kind.truck.tx_power_dbm=30",
		"radio.by_name.2.tx_power_dbm=11", "radio.by_name.nobody.tx_power_dbm=0")
	for id, want := range map[emu.NodeID]float64{1: 23, 2: 11, 3: 30, 4: 7} {
		equal(t, fmt.Sprint("power of node ", id), r.sentBy(id)[0].TxPowerDBm, want)
	}
	if len(r.warnings) != 1 || !strings.Contains(r.warnings[0], `"nobody"`) {
		t.Errorf("warnings: %q", r.warnings)
	}
}

// Far off, the two-ray loss is 40·lg d - 20·lg(ht·hr). There are more heights here than get tables.
func TestEveryAntennaHeightCounts(t *testing.T) {
	const count, distance = 40, 900
	xs, settings := make([]float64, count), []string{"duration=10ms", `radio.path_loss={model="two-ray"}`, "radio.tx_power_dbm=40"}
	height := func(id emu.NodeID) float64 { return 1 + float64(id)/100 }
	for i := range xs {
		xs[i] = float64(i % 2 * distance)
		settings = append(settings, fmt.Sprintf("radio.by_name.%d.antenna_height_m=%g", i+1, height(emu.NodeID(i+1))))
	}
	r := play(t, row(xs...), func(r *rig) {
		r.send(ms, 1, 0, 10, emu.BestEffort)
		r.send(5*ms, count-1, 0, 10, emu.BestEffort)
	}, settings...)
	equal(t, "frames", len(r.frames), 2)
	for _, f := range r.frames {
		for to := emu.NodeID(2); to <= count; to += 2 {
			want := 40 - 40*math.Log10(distance) + 20*math.Log10(height(f.From.ID)*height(to))
			near(t, fmt.Sprintf("power from %d at %d", f.From.ID, to), reception(f, to).PowerDBm, want, 0.002)
		}
	}
}
