package tally

import (
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/linkstats"
)

func distanceTable(bins []linkstats.Bin) emu.Table {
	table := emu.Table{Name: "by_distance", Columns: []string{
		"from_m", "to_m", "offered", "delivered", "los_offered", "los_delivered",
		"nlos_vehicle_offered", "nlos_vehicle_delivered", "nlos_building_offered", "nlos_building_delivered",
		"mean_irt_s", "p95_irt_s", "mean_aoi_s", "awareness_ratio",
	}}
	for _, b := range bins {
		table.Rows = append(table.Rows, []any{
			b.From, b.To, b.Offered, b.Delivered, cell(b.LOSOffered), cell(b.LOSDelivered),
			cell(b.VehicleOffered), cell(b.VehicleDelivered), cell(b.BuildingOffered), cell(b.BuildingDelivered),
			cell(b.MeanIRT), cell(b.P95IRT), cell(b.MeanAoI), cell(b.Awareness),
		})
	}
	return table
}

func cell[T any](value *T) any {
	if value == nil {
		return nil
	}
	return *value
}

// report lists the members, their links and the asymmetric pairs.
func (l *linkTable) report(pairs []asymmetricPair) *linkstats.Report {
	order, report, asymmetric := l.inOrderOfEntry(), &linkstats.Report{}, map[[2]int]bool{}
	for _, m := range order {
		report.Nodes = append(report.Nodes, l.members[m].vehicle.Name)
	}
	for _, p := range pairs {
		report.OneWay = append(report.OneWay, p.OneWayLink)
		if !p.evicted {
			asymmetric[p.members], asymmetric[[2]int{p.members[1], p.members[0]}] = true, true
		}
	}
	report.Links = func(yield func(linkstats.Link) bool) {
		for i, from := range order {
			for j, to := range order {
				k := l.between(from, to)
				link := linkstats.Link{From: i, To: j, Offered: int64(k.offered()), Delivered: int64(k.delivered())}
				if link.Asymmetric = asymmetric[[2]int{from, to}]; link.Offered > 0 && !yield(link) {
					return
				}
			}
		}
	}
	return report
}

// table streams a row for each link of a report, and then for the asymmetric pairs whose members were evicted.
func (l *linkTable) table(report *linkstats.Report, pairs []asymmetricPair) emu.Table {
	columns := []string{
		"from", "to", "offered", "delivered", "lost_range", "lost_building", "lost_vehicle", "lost_fading",
		"lost_collision", "lost_half_duplex", "lost_channel", "mean_power_dbm", "mean_burst_frames", "asymmetric",
	}
	return emu.Table{Name: "links", Columns: columns, Stream: func(yield func([]any) bool) {
		order, row := l.inOrderOfEntry(), make([]any, len(columns))
		names := make([]any, len(order))
		for i, name := range report.Nodes {
			names[i] = name
		}
		for link := range report.Links {
			if !yield(l.fillRow(row, names[link.From], names[link.To], l.between(order[link.From], order[link.To]), link.Asymmetric)) {
				return
			}
		}
		for _, p := range pairs {
			if p.evicted && (!yield(l.fillRow(row, p.From, p.To, &p.there, true)) || !yield(l.fillRow(row, p.To, p.From, &p.back, true))) {
				return
			}
		}
	}}
}

func (l *linkTable) fillRow(row []any, from, to any, k *linkCounts, asymmetric bool) []any {
	row = append(row[:0], from, to, int64(k.offered()))
	for _, count := range k.fates {
		row = append(row, int64(count))
	}
	var power, burst any
	if dBm := l.tally.meanPowerDBm(k); !math.IsNaN(dBm) {
		power = dBm
	}
	if k.lost() > 0 {
		burst = math.Round(1000*float64(k.lost())/float64(k.bursts())) / 1000
	}
	return append(row, power, burst, asymmetric)
}
