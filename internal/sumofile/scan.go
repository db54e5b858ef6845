package sumofile

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
)

// Walk calls visit with each element of an XML file below the root, until it returns false or fails the walk.
func Walk(name input.File, visit func(*source.XML) bool) error {
	file, err := source.OpenXML(name)
	if err != nil {
		return err
	}
	defer file.Close()
	for file.XML.Next() {
		if !visit(file.XML) {
			break
		}
	}
	return file.XML.Err()
}

// AdditionalWith returns the additional files that hold an element of this name.
func (c *Config) AdditionalWith(element string) ([]input.File, error) {
	var found []input.File
	for _, name := range c.Additional {
		err := Walk(name, func(x *source.XML) bool {
			if x.Name() == element {
				found = append(found, name)
			}
			return x.Name() != element
		})
		if err != nil {
			return nil, err
		}
	}
	return found, nil
}

// LastDeparture returns when, on SUMO's clock, the last vehicle or person of the demand is to set out.
func (c *Config) LastDeparture() (time.Duration, error) {
	last := c.Begin
	for _, name := range slices.Concat(c.Routes, c.Additional) {
		intervalEnd := ""
		err := Walk(name, func(x *source.XML) bool {
			if x.Depth() == 1 {
				intervalEnd = ""
			}
			switch x.Name() {
			case "interval":
				intervalEnd = x.Text("end")
			case "vehicle", "trip", "person", "container":
				depart, _ := ParseTime(x.Text("depart")) // a word such as "triggered" sets no time
				last = max(last, depart)
			case "flow", "personFlow", "containerFlow":
				last = max(last, c.flowEnd(x, intervalEnd))
			}
			return true
		})
		if err != nil {
			return 0, err
		}
	}
	return last, nil
}

func (c *Config) flowEnd(x *source.XML, intervalEnd string) time.Duration {
	for _, text := range []string{x.Text("end"), intervalEnd} {
		if end, given := ParseTime(text); given {
			return end
		}
	}
	begin, given := ParseTime(x.Text("begin"))
	if !given {
		begin = c.Begin
	}
	number := func(text string) float64 {
		n, _ := strconv.ParseFloat(text, 64) // what is not there counts as 0
		return n
	}
	perSecond := number(x.Text("probability")) + (number(x.Text("vehsPerHour"))+number(x.Text("personsPerHour"))+number(x.Text("perHour")))/3600
	if rate, isPoisson := strings.CutPrefix(x.Text("period"), "exp("); isPoisson {
		perSecond = number(strings.TrimSuffix(rate, ")"))
	} else if period, _ := ParseTime(x.Text("period")); period > 0 {
		perSecond = 1 / period.Seconds()
	}
	// SUMO ends a flow that nothing else bounds after a day.
	const day = 24 * time.Hour
	if span := number(x.Text("number")) / perSecond; span > 0 && span < 365*day.Seconds() {
		return begin + time.Duration(span*float64(time.Second)).Round(time.Second)
	}
	return begin + day
}
