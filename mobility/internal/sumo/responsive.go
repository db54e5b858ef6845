package sumo

import (
	"fmt"
	"html"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
	"github.com/vanemu/vanemu/internal/sumofile"
)

// The bounds of a green that responds to traffic are those that netconvert gives it.
const minGreen, maxGreen = 5 * time.Second, 50 * time.Second

// withResponsivePrograms gives each signal a program of the same phases as its own, whose greens follow the traffic.
// SUMO checks an additional file's programs more strictly than a network's, so one that stems from the network goes
// into a copy of that, which is returned. The others go to a new additional file.
func (c *coupling) withResponsivePrograms(net input.File, additional string, config *sumofile.Config, signals map[string]bool, kind string) (input.File, error) {
	// The program that SUMO loads last is the one that it runs.
	phases, kinds, fromNetwork := map[string]string{}, map[string]string{}, map[string]bool{}
	for i, file := range append([]input.File{config.Network}, config.Additional...) {
		id, first := "", false
		err := sumofile.Walk(file, func(x *source.XML) bool {
			switch {
			case x.Name() == "tlLogic" && signals[x.Text("id")] && x.Text("type") != "NEMA":
				id, first = x.Text("id"), true
				kinds[id] = x.Text("type")
			case x.Depth() == 1:
				id = ""
			case x.Name() == "phase" && id != "":
				if first {
					phases[id], fromNetwork[id], first = "", i == 0, false
				}
				phases[id] += responsivePhase(x)
			}
			return true
		})
		if err != nil {
			return net, err
		}
	}
	if len(kinds) > 0 && !slices.ContainsFunc(slices.Collect(maps.Values(kinds)), func(own string) bool { return own != kind }) {
		c.sim.Warnf("the network's own signals are %s already, so mobility.control leaves them as they are", c.Control)
	}
	var inNetwork, inAdditional strings.Builder
	for _, id := range slices.Sorted(maps.Keys(phases)) {
		programs := &inAdditional
		if fromNetwork[id] {
			programs = &inNetwork
		}
		fmt.Fprintf(programs, "<tlLogic id=\"%s\" type=\"%s\" programID=\"vanemu\">\n%s</tlLogic>\n", html.EscapeString(id), kind, phases[id])
	}
	if err := os.WriteFile(additional, []byte("<additional>\n"+inAdditional.String()+"</additional>\n"), 0o666); err != nil {
		return net, err
	}
	changed := input.File{Path: c.workspace.path("responsive.net.xml")}
	return changed, rewrite(net, changed.Path, func(e *element) {
		// The network's own programs stand before its first junction.
		if e.Name() == "junction" {
			e.before = inNetwork.String()
			inNetwork.Reset()
		}
	})
}

func responsivePhase(x *source.XML) string {
	phase := "<phase"
	for _, key := range []string{"duration", "state", "minDur", "maxDur", "next"} {
		if x.Raw(key) != nil {
			phase += fmt.Sprintf(` %s="%s"`, key, html.EscapeString(x.Text(key)))
		}
	}
	// A phase with a yellow, or one no longer than the least green, is a transition and keeps its time.
	duration, _ := sumofile.ParseTime(x.Text("duration")) // SUMO has its own words for a bad one
	if state := x.Text("state"); x.Raw("minDur") == nil && x.Raw("maxDur") == nil && duration > minGreen &&
		strings.ContainsAny(state, "Gg") && !strings.ContainsAny(state, "yYu") {
		phase += fmt.Sprintf(` minDur="%g" maxDur="%g"`, minGreen.Seconds(), max(maxGreen, duration).Seconds())
	}
	return phase + "/>\n"
}
