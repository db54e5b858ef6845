package sweep

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/internal/linkstats"
)

// R = 150/300. The residuals d - R·o are 15, 0 and -15, so the standard error is 15/(100·√3); t for 2 degrees is 4.303.
func TestDeliveryByHand(t *testing.T) {
	seeds := band{{Offered: 50, Delivered: 40}, {Offered: 100, Delivered: 50}, {Offered: 150, Delivered: 60}, {}}
	d := deliveryIn(seeds, linkClasses()[0])
	if half := 4.303 * 0.15 / math.Sqrt(3); d.n != 3 || d.mean != 0.5 || math.Abs(d.high-0.5-half) > 1e-4 || math.Abs(0.5-d.low-half) > 1e-4 {
		t.Errorf("got %+v, want 0.5 ± %.4f", d, half)
	}
}

// Each run has a delivery ratio of its own about 0.6, as when shadowing differs by seed.
func TestTheIntervalOfDeliveryCoversTheTruth(t *testing.T) {
	const sweeps = 2000
	random, covered := rand.New(rand.NewPCG(1, 2)), 0
	for range sweeps {
		var seeds band
		for range 5 {
			offered := 500 + random.Int64N(1000)
			seeds = append(seeds, &linkstats.Bin{Offered: offered, Delivered: int64(float64(offered) * (0.6 + 0.1*random.NormFloat64()))})
		}
		if d := deliveryIn(seeds, linkClasses()[0]); d.low <= 0.6 && 0.6 <= d.high {
			covered++
		}
	}
	if share := float64(covered) / sweeps; share < 0.93 || share > 0.97 {
		t.Errorf("the intervals cover %.3f of the time", share)
	}
}

// Three nodes 10 m apart send 20 beacons each to two others, in each of three seeds.
func TestEverySweepGivesDeliveryByDistance(t *testing.T) {
	dir := t.TempDir()
	mustSweep(t, Options{Out: dir})
	table := read(t, dir, distanceTable)
	for _, want := range []string{"radio.loss,sight,from_m,", "\n0,all,0,50,3,360,360,1,0,1,1,", "\n1,all,0,50,3,360,0,0,0,0,0,"} {
		if !strings.Contains(table, want) {
			t.Errorf("the table lacks %q:\n%s", want, table)
		}
	}

	// A truck hides the third car from the other two.
	dir = t.TempDir()
	mustSweep(t, Options{Out: dir, Hold: []string{"radio.loss"}}, "radio.model=802.11p", "nodes=[{x=15, height_m=4, equipped=false}]")
	if table := read(t, dir, distanceTable); !strings.Contains(table, "\nlos,0,50,3,120,") || !strings.Contains(table, "\nnlos_vehicle,0,50,3,240,") {
		t.Errorf("over seeds alone, the table is:\n%s", table)
	}
	if chart := read(t, dir, chartsDir, "delivery_by_distance.pdf"); !strings.HasPrefix(chart, "%PDF") {
		t.Error("the chart is no PDF")
	}
}
