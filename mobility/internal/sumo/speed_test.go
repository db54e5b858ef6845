//go:build unix

package sumo_test

import (
	"fmt"
	"syscall"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/scenarios"
)

// cpuTime returns what f takes, in this process and in those that it starts.
func cpuTime(f func()) (own, children time.Duration) {
	used := func(who int) time.Duration {
		var usage syscall.Rusage
		_ = syscall.Getrusage(who, &usage)
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	own, children = used(syscall.RUSAGE_SELF), used(syscall.RUSAGE_CHILDREN)
	f()
	return used(syscall.RUSAGE_SELF) - own, used(syscall.RUSAGE_CHILDREN) - children
}

// gridTown has size × size signals 200 m apart, with a building in each block. Eight vehicles drive round
// each block, so the density is the same at any size.
func gridTown(b *testing.B, size, seconds int) town {
	w := newTown(b, fmt.Sprintf("--grid --grid.number %d --grid.length 200 -j traffic_light", size))
	var routes, blocks string
	for x := range size - 1 {
		for y := range size - 1 {
			blocks += fmt.Sprintf(`<poly id="%[1]d-%[2]d" type="building" fill="1" shape="%[1]d,%[2]d %[3]d,%[2]d %[3]d,%[4]d %[1]d,%[4]d"/>`, 200*x+10, 200*y+10, 200*x+190, 200*y+190)
			corners := []string{fmt.Sprintf("%c%d", 'A'+x, y), fmt.Sprintf("%c%d", 'B'+x, y), fmt.Sprintf("%c%d", 'B'+x, y+1), fmt.Sprintf("%c%d", 'A'+x, y+1)}
			for i := range 8 {
				edges := ""
				for k := range 20 {
					edges += corners[(i+k)%4] + corners[(i+k+1)%4] + " "
				}
				routes += fmt.Sprintf(`<vehicle id="%d-%d-%d" depart="0" departPos="%d"><route edges="%s"/></vehicle>`, x, y, i, 20+i/4*100, edges)
			}
		}
	}
	w.write("town.poly.xml", "<additional>"+blocks+"</additional>")
	w.configure(routes, "additional-files=town.poly.xml", "step-length=0.1", fmt.Sprint("end=", seconds))
	return w
}

// BenchmarkPassive gives the CPU time of a run that only watches, SUMO's included, in units of SUMO's alone.
func BenchmarkPassive(b *testing.B) {
	w := gridTown(b, 8, 60)
	var alone, own, coupled time.Duration
	for b.Loop() {
		_, sumo := cpuTime(func() { w.alone("") })
		alone += sumo
		vanemu, sumo := cpuTime(func() { w.run(scenarios.Options{}) })
		own, coupled = own+vanemu, coupled+sumo
	}
	b.ReportMetric(float64(own+coupled)/float64(alone), "x-alone")
	b.ReportMetric(float64(coupled)/float64(alone), "x-alone-in-sumo")
}

// BenchmarkFleet runs virtual lights in two towns of one density. Over a channel of short range, a vehicle has as many
// neighbours in either, and should cost the same. The default radio reaches across the smaller town.
func BenchmarkFleet(b *testing.B) {
	b.Run("range-200m", func(b *testing.B) { benchmarkFleet(b, "radio.model=independent", "radio.range_m=200") })
	b.Run("default-radio", func(b *testing.B) { benchmarkFleet(b) })
}

func benchmarkFleet(b *testing.B, radio ...string) {
	for _, size := range []int{7, 19} {
		b.Run(fmt.Sprint(8*(size-1)*(size-1), "-vehicles"), func(b *testing.B) {
			const seconds = 4
			w := gridTown(b, size, seconds)
			var used time.Duration
			vehicles := 0
			for b.Loop() {
				own, sumo := cpuTime(func() {
					w.run(observing(func(sim *emu.Sim) { sim.OnEnter(func(*emu.Vehicle) { vehicles++ }) }), append(radio, "mobility.control=vtl")...)
				})
				used += own + sumo
			}
			b.ReportMetric(float64(used.Microseconds())/float64(vehicles*seconds), "cpu-µs/vehicle-s")
		})
	}
}
