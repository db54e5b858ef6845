package radio_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strconv"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// turmoil has nodes along 12 km send at random, and at any instant enter, jump, crash, lose their radio and leave.
func turmoil(seed uint64) func(*rig) {
	return func(r *rig) {
		random := rand.New(rand.NewPCG(seed, 0))
		place := func() geom.Point {
			return geom.Point{X: 12000 * math.Pow(random.Float64(), 3), Y: 30 * random.Float64()}
		}
		var fleet []*emu.Vehicle
		for i := range 24 {
			fleet = append(fleet, &emu.Vehicle{Name: strconv.Itoa(i), Body: emu.Body{Length: 5, Width: 2, Height: 1 + 2*random.Float64()}})
		}
		r.At(0, emu.PhaseMove, func() {
			for _, v := range fleet {
				v.Position = place()
				r.Enter(v)
			}
		})
		r.Block(func(f *emu.Frame, to *emu.Vehicle) bool { return f.From.ID == 3 && to.ID%2 == 0 })
		for range 200 {
			v, action := fleet[random.IntN(len(fleet))], random.IntN(8)
			r.At(emu.Time(random.Int64N(int64(r.Duration))), emu.PhaseFault, func() {
				switch {
				case !v.Present():
					v.Position = place()
					r.Enter(v)
				case action < 2:
					r.Leave(v)
				case action == 2:
					r.Crash(v)
				default:
					r.Restart(v)
					r.SwitchRadio(v, action > 3)
				}
			})
		}
		for range 2500 {
			to := emu.NoNode
			if random.IntN(8) == 0 {
				to = emu.NodeID(1 + random.IntN(25))
			}
			r.send(emu.Time(random.Int64N(int64(r.Duration))), emu.NodeID(1+random.IntN(24)), to, random.IntN(600), emu.Priority(random.IntN(4)))
		}
	}
}

var turmoilRadios = []string{
	`{path_loss = {model = "log-distance", exponent = 2.6}, fading = {m = 0.7}, queue_frames = 5, queue_lifetime = "20ms"}`,
	`{path_loss = {model = "two-ray-interference"}, rate_mbps = 18, carrier_sense_dbm = -70}`,
	`{model = "independent", loss = 0.3, range_m = 900, delay_jitter = "5ms"}`,
	`{model = "bursty", loss = 0.3, range_m = 2000}`,
}

// The counts must be those of a naive pass over the tapped frames.
func TestCountsMatchTheFrames(t *testing.T) {
	for seed := range uint64(8) {
		r := play(t, "", turmoil(seed), "duration=1s", "radio="+turmoilRadios[seed%4])
		fates, lastEnd := map[string]int64{}, map[emu.NodeID]emu.Time{}
		links, wasLost := map[string]map[string]int64{}, map[string]bool{}
		for _, f := range r.frames {
			if f.Start < lastEnd[f.From.ID] && f.Sequence > 0 {
				t.Fatalf("node %d sends two frames at once", f.From.ID)
			}
			lastEnd[f.From.ID] = end(f)
			for _, got := range f.Receptions {
				name, lost := f.From.Name+">"+got.To.Name, got.Fate != emu.Delivered
				if links[name] == nil {
					links[name] = map[string]int64{}
				}
				fates[got.Fate.String()]++
				links[name]["offered"]++
				links[name]["lost_"+got.Fate.String()]++
				if lost && !wasLost[name] {
					links[name]["bursts"]++
				}
				wasLost[name] = lost
			}
		}
		equal(t, "sent", r.Sent, int64(len(r.frames)))
		equal(t, "delivered", r.Delivered, fates["delivered"])
		sum := r.Delivered
		for cause, count := range r.Lost {
			equal(t, cause, count, fates[cause])
			sum += count
		}
		equal(t, "delivered and lost", sum, r.Offered)
		wantLinks(t, r, links)
		if r.BusyRatio != nil && !(*r.BusyRatio > 0.05 && *r.BusyRatio < 1) {
			t.Errorf("busy ratio %g", *r.BusyRatio)
		}
	}
}

func wantLinks(t *testing.T, r *rig, want map[string]map[string]int64) {
	t.Helper()
	got := r.links()
	equal(t, "links", len(got), len(want))
	for name, counts := range want {
		counts["delivered"] = counts["lost_delivered"]
		for column, cell := range got[name] {
			if count, isCount := cell.(int64); isCount && count != counts[column] {
				t.Fatalf("%s of %s = %d, want %d", column, name, count, counts[column])
			}
		}
		if lost := counts["offered"] - counts["delivered"]; lost > 0 {
			near(t, "burst of "+name, got[name]["mean_burst_frames"].(float64), float64(lost)/float64(counts["bursts"]), 0.001)
		}
	}
}

// With statistics for each link a frame visits every node, and without them only those near. No count may differ.
func TestSkippingFarNodesChangesNothing(t *testing.T) {
	for seed, radio := range turmoilRadios {
		all := play(t, "", turmoil(uint64(seed)), "duration=1s", "radio="+radio)
		few := (&rig{script: turmoil(uint64(seed)), untapped: true}).run(t, "", "duration=1s", "radio="+radio, "radio.links.max_nodes=0")
		equal(t, "pairs without link statistics", few.Asymmetry.Pairs, nil)
		all.Asymmetry.Pairs, all.Asymmetry.AsymmetricPairs, all.Asymmetry.Widest = nil, 0, nil
		if !reflect.DeepEqual(all.results, few.results) {
			t.Errorf("%s:\n%+v\n%+v", radio, all.results, few.results)
		}
	}
}

// In a row of n cars, 2·(n - k) directed pairs are k places apart.
func TestOfferedByDistance(t *testing.T) {
	const count = 400
	for radio, bins := range map[string]int{`{path_loss = {model = "log-distance", exponent = 3.5}}`: 30, `{model = "independent", range_m = 220}`: 5} {
		r := play(t, "", func(r *rig) {
			for id := range emu.NodeID(count) {
				r.send(emu.Time(id)*ms, id+1, 0, 1, emu.BestEffort)
				r.send(emu.Time(count+id)*ms, id+1, 0, 1, emu.BestEffort)
			}
		}, "duration=1s", "warmup=400ms", fmt.Sprint("mobility.count=", count), "mobility.spacing_m=50", "radio="+radio)
		equal(t, "offered", r.Offered, count*(count-1))
		equal(t, "bins", len(r.ByDistance), bins)
		for k, bin := range r.ByDistance[1:] {
			equal(t, fmt.Sprint("offered in bin ", k+1), bin.Offered, int64(2*(count-k-1)))
		}
		equal(t, "links of too many nodes", len(r.links()), 0)
	}
}

func TestSymmetricChannelsRaiseFewAlarms(t *testing.T) {
	for radio, duration := range map[string]string{
		`model = "independent", loss = 0.3`:                                                 "1s",
		`model = "bursty", loss = 0.3, burst_frames = 20`:                                   "2s",
		`model = "bursty", loss = 0.3, burst_frames = 60`:                                   "1s",
		`model = "bursty", loss = 0.3, burst_frames = 10, good_loss = 0.1, bad_loss = 0.6`:  "4s",
		`model = "bursty", loss = 0.3, burst_frames = 200, good_loss = 0.1, bad_loss = 0.6`: "2s",
	} {
		const runs = 20
		alarms := 0
		for seed := range runs {
			r := measure(t, talkers(10, radio), "duration="+duration, fmt.Sprint("seed=", seed))
			alarms += min(r.Asymmetry.AsymmetricPairs, 1)
		}
		// At the stated 5% a run, more than 3 in 20 come one time in 60.
		if alarms > 3 {
			t.Errorf("%s: %d of %d runs report an asymmetric pair", radio, alarms, runs)
		}
	}
}

// Each second a newcomer takes the place of the one before, and node 1 never hears the odd ones.
func TestTurnoverKeepsTheTableBoundedAndTheSummaryWhole(t *testing.T) {
	r := play(t, talkers(1, `model = "independent", loss = 0, links = { max_nodes = 5 }`), func(r *rig) {
		r.Block(func(f *emu.Frame, to *emu.Vehicle) bool { return to.ID == 1 && f.From.ID%2 == 1 })
		var guest *emu.Vehicle
		r.each(1000*ms, func(start emu.Time) {
			r.At(start, emu.PhaseMove, func() {
				if guest != nil {
					r.Leave(guest)
				}
				guest = &emu.Vehicle{Name: start.String()}
				r.Enter(guest)
			})
		})
	}, "duration=21s")
	equal(t, "pairs", *r.Asymmetry.Pairs, 20)
	equal(t, "asymmetric pairs", r.Asymmetry.AsymmetricPairs, 10)
	equal(t, "rows: of the 4 guests that remain, and of the 8 earlier ones that were one-way", len(r.links()), 2*(4+8))
	equal(t, "one-way links", len(r.tables["one_way_links"].AllRows()), 10)
	equal(t, "offered on a link in a reused place", r.links()["19s>1"]["offered"], any(int64(100)))
}
