package tally

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/linkstats"
)

// values are the results under the name "radio".
type values struct {
	Sent          int64            `json:"sent"`
	Offered       int64            `json:"offered"`
	Delivered     int64            `json:"delivered"`
	DeliveryRatio *float64         `json:"delivery_ratio"`
	Lost          lostValues       `json:"lost"`
	BusyRatio     *float64         `json:"busy_ratio"`
	CBR           *float64         `json:"cbr"`
	DCC           any              `json:"dcc,omitempty"`
	Latency       latencyValues    `json:"latency"`
	Timeliness    timelinessValues `json:"timeliness"`
	Drops         *Drops           `json:"queue_drops,omitempty"`
	Unicast       *Unicast         `json:"unicast,omitempty"`
	Asymmetry     asymmetryValues  `json:"asymmetry"`
	ByDistance    []linkstats.Bin  `json:"by_distance"`

	report *linkstats.Report
}

// LinkStats implements linkstats.Reporter.
func (v *values) LinkStats() *linkstats.Report { return v.report }

type lostValues struct {
	Range      int64 `json:"range"`
	Building   int64 `json:"building"`
	Vehicle    int64 `json:"vehicle"`
	Fading     int64 `json:"fading"`
	Collision  int64 `json:"collision"`
	HalfDuplex int64 `json:"half_duplex"`
	Channel    int64 `json:"channel"`
}

type latencyValues struct {
	Mean   *float64 `json:"mean_s"`
	Median *float64 `json:"median_s"`
	P95    *float64 `json:"p95_s"`
	P99    *float64 `json:"p99_s"`
	Max    *float64 `json:"max_s"`
}

// timelinessValues are over the links within the intended range.
type timelinessValues struct {
	linkstats.Timeliness
	// SampledOneIn says that one broadcast in so many was measured.
	SampledOneIn int64 `json:"sampled_one_in"`
}

type asymmetryValues struct {
	Broadcasts      int64    `json:"broadcasts"`
	ReachedAll      *float64 `json:"reached_all"`
	ReachedSome     *float64 `json:"reached_some"`
	ReachedNone     *float64 `json:"reached_none"`
	Pairs           *int     `json:"pairs"`
	AsymmetricPairs *int     `json:"asymmetric_pairs"`
	// Reciprocal is nil on a channel that has no signal power.
	Reciprocal *bool                    `json:"reciprocal"`
	ByCause    map[linkstats.Cause]*int `json:"by_cause"`
	Widest     []pairValues             `json:"widest"`
}

// A pairValues is an asymmetric pair, its better direction first.
type pairValues struct {
	From    string          `json:"from"`
	To      string          `json:"to"`
	Ratio   float64         `json:"delivery_ratio"`
	Reverse float64         `json:"reverse_delivery_ratio"`
	Cause   linkstats.Cause `json:"cause"`
	At      float64         `json:"at_s"`
}

func (t *Tally) findings() emu.Findings {
	fates, broadcasts := t.fates(), t.reached[reachedAll]+t.reached[reachedNone]+t.reached[reachedSome]
	v := &values{
		Sent: t.sent, Offered: t.offered, Delivered: fates[emu.Delivered], DeliveryRatio: emu.Ratio(fates[emu.Delivered], t.offered),
		Lost: lostValues{
			fates[emu.LostRange], fates[emu.LostBuilding], fates[emu.LostVehicle], fates[emu.LostFading],
			fates[emu.LostCollision], fates[emu.LostHalfDuplex], fates[emu.LostChannel],
		},
		Timeliness: timelinessValues{t.timeliness.over(func(_ int, intended bool) bool { return intended }), t.timeliness.stride * t.timeliness.frameStride},
		Asymmetry: asymmetryValues{
			Broadcasts: broadcasts, ReachedAll: emu.Ratio(t.reached[reachedAll], broadcasts),
			ReachedSome: emu.Ratio(t.reached[reachedSome], broadcasts), ReachedNone: emu.Ratio(t.reached[reachedNone], broadcasts),
			ByCause: map[linkstats.Cause]*int{},
		},
		ByDistance: t.bins(),
		report:     &linkstats.Report{},
	}
	if h := &t.latency; h.count > 0 {
		v.Latency = latencyValues{h.mean(), h.quantile(0.5), h.quantile(0.95), h.quantile(0.99), new(h.most.Seconds())}
	}
	if mac := t.MAC; mac != nil {
		v.BusyRatio, v.Drops, v.Unicast = emu.Ratio(mac.Load.busyTime, mac.Load.onAirTime), &mac.Drops, &mac.Unicast
		v.CBR, v.DCC, v.Asymmetry.Reciprocal = mac.CBR, mac.DCC, new(len(mac.NonReciprocal) == 0)
	}
	for _, cause := range linkstats.Causes {
		v.Asymmetry.ByCause[cause] = nil
	}
	tables := []emu.Table{distanceTable(v.ByDistance)}
	if t.links.kept {
		tests := t.links.testAll()
		v.report = t.links.report(tests.candidates)
		v.Asymmetry.setPairs(tests.tested, v.report.OneWay)
		tables = append(tables, t.links.table(v.report, tests.candidates), linkstats.OneWayTable(v.report.OneWay))
	}
	v.report.ByDistance = v.ByDistance
	return emu.Findings{Values: v, Lines: t.lines(v, fates), Tables: tables}
}

func (a *asymmetryValues) setPairs(tested int, oneWay []linkstats.OneWayLink) {
	const mostListed = 10
	a.Pairs, a.AsymmetricPairs, a.Widest = &tested, new(len(oneWay)), []pairValues{}
	for _, cause := range linkstats.Causes {
		a.ByCause[cause] = new(0)
	}
	for i, link := range oneWay {
		if *a.ByCause[link.Cause]++; i < mostListed {
			a.Widest = append(a.Widest, pairValues{link.From, link.To, link.Ratio, link.ReverseRatio, link.Cause, link.At})
		}
	}
}

// fates returns the count of each. Receivers too far away to be listed lost their frames to range.
func (t *Tally) fates() (fates [fateCount]int64) {
	listed := int64(0)
	for code, count := range t.counts[:] {
		fates[Code(code).Fate()] += count
		listed += count
	}
	fates[emu.LostRange] += t.offered - listed
	return fates
}

// bins returns those within the horizon, up to the last that is not empty.
func (t *Tally) bins() []linkstats.Bin {
	bins := make([]linkstats.Bin, int(t.horizon/BinMetres))
	used := min(len(bins), leastHorizon/BinMetres)
	for b := range bins {
		bin := &bins[b]
		bin.From, bin.To = int64(b*BinMetres), int64((b+1)*BinMetres)
		for _, sight := range linkstats.Sights {
			offered, delivered := t.countsOf(b, sight)
			bin.Offered, bin.Delivered = bin.Offered+offered, bin.Delivered+delivered
			if t.MAC != nil {
				bin.Set(sight, offered, delivered)
			}
		}
		if bin.Offered > 0 {
			used = max(used, b+1)
			bin.Timeliness = t.timeliness.over(func(bin int, _ bool) bool { return bin == b })
		}
	}
	return bins[:used]
}

func (t *Tally) countsOf(bin int, sight linkstats.Sight) (offered, delivered int64) {
	first := bin<<BinShift | int(sight)<<SightShift
	for _, count := range t.counts[first : first+1<<SightShift] {
		offered += count
	}
	return offered, t.counts[first|int(emu.Delivered)] + t.counts[first|int(Intended)|int(emu.Delivered)]
}
