package sumo

import (
	"fmt"
	"os"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
	"github.com/vanemu/vanemu/internal/sumofile"
)

// trips sums SUMO's records of the trips that were to begin after the warm-up. Like SUMO's own statistics, it keeps
// bicycles apart: only entered and unfinished include them.
type trips struct {
	entered, arrived, unfinished, waiting, bicyclesArrived int
	// timeLoss and travelTime are those of the arrived.
	timeLoss, travelTime float64
	// The other sums take in the unfinished, and delay also those that wait to enter. begun and due count their trips.
	delay, stops, metres, co2Milligrams float64
	begun, due                          int
	// outflow counts the arrivals after the warm-up, whenever their trips began.
	outflow int
}

func (c *coupling) collectOutputs() error {
	c.measures.warnings = c.server.Warnings()
	path := c.workspace.path(outputFolder, c.tripsFile())
	from, end := (c.begin + c.sim.Warmup).Seconds(), (c.begin + c.at + c.step).Seconds()
	if c.sim.Warmup == 0 {
		// A saved state brings trips that began earlier.
		from = 0
	}
	if err := c.measures.trips.read(input.File{Path: path}, from, end, c.measures.bicycles); err != nil {
		// The user's files are not at fault, so the error's type is not kept.
		return fmt.Errorf("SUMO's record of the trips cannot be read: %s", err.Error())
	}
	if c.keepOutput == nil {
		return nil
	}
	if c.config.Option("tripinfo-output") == "" {
		if err := os.Remove(path); err != nil {
			return err
		}
	}
	return c.workspace.eachOutput(c.keepOutput)
}

// read reads a tripinfo file. The times are in seconds of SUMO's clock.
func (t *trips) read(file input.File, from, end float64, bicycles map[string]bool) error {
	counted := false
	return sumofile.Walk(file, func(x *source.XML) bool {
		switch {
		case x.Name() == "tripinfo":
			counted = t.add(x, from, end, bicycles[x.Text("id")])
		case x.Depth() == 1:
			counted = false
		case x.Name() == "emissions" && counted:
			t.co2Milligrams += x.Number("CO2_abs")
		}
		return true
	})
}

// add reports whether the trip's emissions count. SUMO writes -1 for a time that has not come.
func (t *trips) add(x *source.XML, from, end float64, isBicycle bool) bool {
	depart, arrival, waited := x.Number("depart"), x.Number("arrival"), x.Number("departDelay")
	entered, arrived := depart >= 0, arrival >= 0
	if arrived && arrival >= from && !isBicycle {
		t.outflow++
	}
	if !entered {
		depart = end
	}
	const rounding = 0.011
	switch {
	case depart-waited < from-rounding, !entered && waited < rounding:
		return false
	case !entered:
		t.waiting, t.due, t.delay = t.waiting+1, t.due+1, t.delay+waited
		return false
	}
	timeLoss := x.Number("timeLoss")
	switch t.entered++; {
	case !arrived:
		t.unfinished++
	case isBicycle:
		t.bicyclesArrived++
	default:
		t.arrived, t.timeLoss, t.travelTime = t.arrived+1, t.timeLoss+timeLoss, t.travelTime+x.Number("duration")
	}
	if !isBicycle {
		t.begun, t.due, t.delay = t.begun+1, t.due+1, t.delay+timeLoss+waited
		t.stops, t.metres = t.stops+x.Number("waitingCount"), t.metres+max(0, x.Number("routeLength"))
	}
	return !isBicycle
}
