package explain

import (
	"fmt"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/linkstats"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/scenarios/internal/schema"
)

type windowValues struct {
	Since       float64 `json:"since_s"`
	Until       float64 `json:"until_s"`
	SilentUntil float64 `json:"silent_until_s"`
}

type frameValues struct {
	Offered     int64                `json:"offered"`
	Delivered   int64                `json:"delivered"`
	Lost        map[string]int64     `json:"lost"`
	Interferers []linkstats.Collider `json:"interferers"`
}

// Sections returns the results that join the budget's, each under its dotted name.
func (a *Answer) Sections() []emu.Section {
	section := func(name string, values any) emu.Section {
		return emu.Section{Name: name, Findings: emu.Findings{Values: values}}
	}
	return []emu.Section{
		section("window", windowValues{a.Since.Seconds(), a.Until.Seconds(), a.SilentUntil.Seconds()}),
		section("frames", a.frameValues(0)), section("reverse.frames", a.frameValues(1)),
	}
}

func (a *Answer) frameValues(direction int) frameValues {
	fates := &a.Fates[direction]
	v := frameValues{fates.Offered(), fates[emu.Delivered], map[string]int64{}, append([]linkstats.Collider{}, a.Interferers[direction]...)}
	for fate := emu.LostRange; int(fate) < len(fates); fate++ {
		v.Lost[fate.String()] = fates[fate]
	}
	return v
}

// Span says which frames were watched.
func (a *Answer) Span() string {
	return fmt.Sprintf("frames from %s to %s", schema.FormatTime(a.Since), schema.FormatTime(a.Until))
}

// Lines returns the readable answer.
func (a *Answer) Lines() []string {
	lines := append(slices.Clone(a.budgetLines), "")
	if a.Fates[0].Offered()+a.Fates[1].Offered() == 0 {
		lines = append(lines, "the link has no "+a.Span())
	} else {
		lines = slices.Concat(lines, []string{a.Span()}, a.directionLines(0), a.directionLines(1))
	}
	if a.SilentUntil > 0 {
		lines = append(lines, fmt.Sprintf("The radio was silent until %s, to save time. For the run's own frames, give a --window as long as the run.",
			schema.FormatTime(a.SilentUntil)))
	}
	return lines
}

func (a *Answer) directionLines(direction int) []string {
	const mostListed = 5
	sender, receiver, fates := a.Ends[direction].Name, a.Ends[1-direction].Name, &a.Fates[direction]
	line := fmt.Sprintf("  %s → %s: %d of %d delivered", sender, receiver, fates[emu.Delivered], fates.Offered())
	var losses []string
	for fate := emu.LostRange; int(fate) < len(fates); fate++ {
		if fates[fate] > 0 {
			losses = append(losses, fmt.Sprintf("%s %d", strings.ReplaceAll(fate.String(), "_", " "), fates[fate]))
		}
	}
	if losses != nil {
		line += "; lost: " + strings.Join(losses, ", ")
	}
	lines, interferers := []string{line}, a.Interferers[direction]
	for _, c := range interferers[:min(len(interferers), mostListed)] {
		senses := "sensed by"
		if c.Hidden {
			senses = "hidden from"
		}
		lines = append(lines, fmt.Sprintf("    interferer %s cost it %s: %.0f dBm at %s, %.0f m away%s; %s %s, at %.0f dBm%s",
			c.Name, words.Count(c.Frames, "frame"), c.AtReceiverDBm, receiver, c.Distance, behind(c.SightToReceiver),
			senses, sender, c.AtSenderDBm, behind(c.SightToSender)))
	}
	if more := len(interferers) - mostListed; more > 0 {
		lines = append(lines, "    "+words.More(more))
	}
	return lines
}

func behind(sight string) string {
	return [...]string{linkstats.NLOSVehicle: " behind a vehicle", linkstats.NLOSBuilding: " behind a building"}[linkstats.SightNamed(sight)]
}
