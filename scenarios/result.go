package scenarios

import (
	"encoding/json"
	"fmt"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
	"github.com/vanemu/vanemu/scenarios/internal/summary"
)

// Version is the program's version. It rises with every change that can alter a result.
const Version = "2.0.0"

// A Result is what a run or an analysis found. It encodes as the JSON of summary.json.
type Result struct {
	title    string
	sections []emu.Section
	values   summary.Object
}

func (r *run) result(sections []emu.Section) (*Result, error) {
	result := &Result{title: fmt.Sprintf("%s: %s simulated, seed %d", r.scenario.name, schema.FormatTime(r.sim.Duration), r.sim.Seed)}
	head, err := json.Marshal(struct {
		Format   int     `json:"format"`
		Version  string  `json:"version"`
		Seed     uint64  `json:"seed"`
		Duration float64 `json:"duration_s"`
		Warmup   float64 `json:"warmup_s"`
	}{summaryFormat, Version, r.sim.Seed, r.sim.Duration.Seconds(), r.sim.Warmup.Seconds()})
	if err == nil {
		err = result.values.UnmarshalJSON(head)
	}
	for _, section := range sections {
		if err == nil {
			err = result.add(section)
		}
	}
	return result, err
}

func (r *Result) add(section emu.Section) error {
	r.sections = append(r.sections, section)
	if section.Values == nil {
		return nil
	}
	return r.values.Set(section.Name, section.Values)
}

// MarshalJSON returns every result under its name.
func (r *Result) MarshalJSON() ([]byte, error) { return r.values.MarshalJSON() }

// Number returns the result with a dotted name such as "radio.busy_ratio", if there is one and it is a number.
func (r *Result) Number(name string) (float64, bool) {
	for _, scalar := range r.values.Scalars() {
		if scalar.Name == name {
			return scalar.Number()
		}
	}
	return 0, false
}

// String returns the readable summary.
func (r *Result) String() string {
	label := func(section emu.Section) string { return strings.TrimPrefix(section.Name, "protocols.") }
	width := 0
	for _, section := range r.sections {
		if len(section.Lines) > 0 {
			width = max(width, len(label(section)))
		}
	}
	var text strings.Builder
	text.WriteString(r.title + "\n")
	previous := ""
	for _, section := range r.sections {
		for _, line := range section.Lines {
			heading := label(section)
			if heading == previous {
				heading = ""
			}
			previous = label(section)
			text.WriteString(strings.TrimRight(fmt.Sprintf("  %-*s  %s", width, heading, line), " ") + "\n")
		}
	}
	return text.String()
}
