package tally

import (
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/obstacles"
)

type values struct {
	Sent          int64           `json:"sent"`
	Offered       int64           `json:"offered"`
	Delivered     int64           `json:"delivered"`
	DeliveryRatio *float64        `json:"delivery_ratio"`
	Lost          lostValues      `json:"lost"`
	BusyRatio     *float64        `json:"busy_ratio"`
	CBR           *float64        `json:"cbr"`
	DCC           any             `json:"dcc,omitempty"`
	Latency       latencyValues   `json:"latency"`
	Drops         *Drops          `json:"queue_drops,omitempty"`
	Unicast       *Unicast        `json:"unicast,omitempty"`
	Asymmetry     asymmetryValues `json:"asymmetry"`
	ByDistance    []bin           `json:"by_distance"`
}

type lostValues struct {
	Range      int64 `json:"range"`
	Building   int64 `json:"building"`
	Vehicle    int64 `json:"vehicle"`
	Fading     int64 `json:"fading"`
	Collision  int64 `json:"collision"`
	HalfDuplex int64 `json:"half_duplex"`
	Channel    int64 `json:"channel"`
}

type asymmetryValues struct {
	Broadcasts      int64        `json:"broadcasts"`
	ReachedAll      *float64     `json:"reached_all"`
	ReachedSome     *float64     `json:"reached_some"`
	ReachedNone     *float64     `json:"reached_none"`
	Pairs           *int         `json:"pairs"`
	AsymmetricPairs *int         `json:"asymmetric_pairs"`
	Widest          []pairValues `json:"widest"`
}

type share struct {
	Offered   int64 `json:"offered"`
	Delivered int64 `json:"delivered"`
}

func (s *share) add(fate emu.Fate, count int64) {
	s.Offered += count
	if fate == emu.Delivered {
		s.Delivered += count
	}
}

type bin struct {
	From int64 `json:"from_m"`
	To   int64 `json:"to_m"`
	share
	bySight [obstacles.BehindBuilding + 1]share
}

// sums returns the counts by fate, and the bins within the horizon up to the last that is not empty.
func (t *Tally) sums() (fates [fateCount]int64, bins []bin) {
	bins = make([]bin, int(t.horizon/BinMetres))
	for b := range bins {
		bins[b].From, bins[b].To = int64(b*BinMetres), int64((b+1)*BinMetres)
	}
	listed, used := int64(0), leastHorizon/BinMetres
	for code, count := range t.counts[:] {
		if count == 0 {
			continue
		}
		fate := Code(code).Fate()
		fates[fate] += count
		listed += count
		if b := code >> BinShift; b < len(bins) {
			bins[b].add(fate, count)
			bins[b].bySight[code&(1<<BinShift-1)>>SightShift].add(fate, count)
			used = max(used, b+1)
		}
	}
	fates[emu.LostRange] += t.offered - listed
	return fates, bins[:used]
}

func (t *Tally) findings() emu.Findings {
	fates, bins := t.sums()
	broadcasts := t.reached[1] + t.reached[2] + t.reached[3]
	v := values{
		Sent: t.sent, Offered: t.offered, Delivered: fates[emu.Delivered], DeliveryRatio: emu.Ratio(fates[emu.Delivered], t.offered),
		Lost: lostValues{
			fates[emu.LostRange], fates[emu.LostBuilding], fates[emu.LostVehicle], fates[emu.LostFading],
			fates[emu.LostCollision], fates[emu.LostHalfDuplex], fates[emu.LostChannel],
		},
		Latency: t.latency.values(),
		Asymmetry: asymmetryValues{
			Broadcasts: broadcasts, ReachedAll: emu.Ratio(t.reached[1], broadcasts),
			ReachedSome: emu.Ratio(t.reached[3], broadcasts), ReachedNone: emu.Ratio(t.reached[2], broadcasts),
		},
		ByDistance: bins,
	}
	floor := math.Inf(1)
	if mac := t.MAC; mac != nil {
		v.BusyRatio, v.Drops, v.Unicast = emu.Ratio(mac.Load.busyTime, mac.Load.onAirTime), &mac.Drops, &mac.Unicast
		v.CBR, v.DCC, floor = mac.CBR, mac.DCC, mac.FloorDBm
	}
	tables := []emu.Table{t.distanceTable(bins)}
	if t.links.kept {
		verdict := t.links.judge()
		v.Asymmetry.Pairs, v.Asymmetry.AsymmetricPairs, v.Asymmetry.Widest = &verdict.tested, &verdict.asymmetric, verdict.widest
		tables = append(tables, emu.Table{Name: "links", Columns: linkColumns, Fill: func() [][]any { return t.links.rows(verdict.flagged, floor) }})
	}
	return emu.Findings{Values: v, Lines: t.lines(&v, fates), Tables: tables}
}

func (t *Tally) distanceTable(bins []bin) emu.Table {
	table := emu.Table{Name: "by_distance", Columns: []string{
		"from_m", "to_m", "offered", "delivered", "los_offered", "los_delivered",
		"nlos_vehicle_offered", "nlos_vehicle_delivered", "nlos_building_offered", "nlos_building_delivered",
	}}
	for _, b := range bins {
		row := []any{b.From, b.To, b.Offered, b.Delivered}
		for _, part := range b.bySight {
			if t.MAC == nil {
				row = append(row, nil, nil)
			} else {
				row = append(row, part.Offered, part.Delivered)
			}
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}
