package sumo_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/needs"
	"github.com/vanemu/vanemu/scenarios"
)

// perfect leaves nothing to the radio or to the sensors.
var perfect = []string{"mobility.control=vtl", "radio.model=independent", "radio.loss=0", "protocols.vtl.oracle=perfect"}

// A town is a folder with a SUMO scenario.
type town struct {
	testing.TB
	dir string
}

// newTown has netgenerate make a network.
func newTown(t testing.TB, netgenerate string) town {
	needs.Programs(t, "sumo", "netconvert", "netgenerate")
	w := town{t, t.TempDir()}
	w.command("netgenerate", "-o town.net.xml "+netgenerate)
	return w
}

// oneJunction has the junction A0, with the edges left0A0, A0top0 and so on, each of about 200 m.
const oneJunction = "--grid --grid.number 1 --grid.attach-length 200 --no-turnarounds "

func (w town) path(name string) string { return filepath.Join(w.dir, name) }

func (w town) write(name, text string) {
	w.Helper()
	if err := os.WriteFile(w.path(name), []byte(text), 0o666); err != nil {
		w.Fatal(err)
	}
}

func (w town) read(name string) string {
	w.Helper()
	text, err := os.ReadFile(w.path(name))
	if err != nil {
		w.Fatal(err)
	}
	return string(text)
}

// configure writes the routes and the configuration. Each option has the form NAME=VALUE.
func (w town) configure(routes string, options ...string) {
	w.write("town.rou.xml", "<routes>"+routes+"</routes>")
	config := "<configuration>"
	for _, option := range append(options, "net-file=town.net.xml", "route-files=town.rou.xml") {
		name, value, _ := strings.Cut(option, "=")
		config += "<" + name + ` value="` + value + `"/>`
	}
	w.write("town.sumocfg", config+"</configuration>")
}

func (w town) command(program, arguments string) string {
	w.Helper()
	cmd := exec.Command(program, strings.Fields("--xml-validation never "+arguments)...)
	cmd.Dir = w.dir
	said, err := cmd.CombinedOutput()
	if err != nil {
		w.Fatalf("%s: %v\n%s", program, err, said)
	}
	return string(said)
}

// alone runs SUMO without vanemu, and returns its own statistics under the names of vanemu's results.
func (w town) alone(options string) map[string]float64 {
	w.Helper()
	said := w.command("sumo", "-c town.sumocfg --xml-validation.routes never --no-step-log --no-warnings --duration-log.statistics "+
		"--collision.check-junctions --collision.action warn "+options)
	said, _, _ = strings.Cut(regexp.MustCompile(`(?s)Bike Statistics.*?\nStatistics`).ReplaceAllString(said, "Statistics"), "Pedestrian Statistics")
	figures := map[string]float64{}
	for name, pattern := range map[string]string{
		"entered": `Inserted: (\d+)`, "arrived": `avg of (\d+)`, "mean_time_loss_s": `TimeLoss: (\S+)`, "mean_travel_time_s": `(?s)avg of.*?Duration: (\S+)`,
		"teleports": `Teleports: (\d+)`, "collisions": `Collisions: (\d+)`,
	} {
		figures[name] = 0
		if found := regexp.MustCompile(pattern).FindStringSubmatch(said); found != nil {
			figures[name], _ = strconv.ParseFloat(found[1], 64)
		}
	}
	return figures
}

func (w town) scenario(settings ...string) *scenarios.Scenario {
	w.Helper()
	s, err := scenarios.Parse("town", "mobility = { model = 'sumo', config = '"+w.path("town.sumocfg")+"' }", settings...)
	if err != nil {
		w.Fatal(err)
	}
	return s
}

// run returns a function that gives each result of a run by its name.
func (w town) run(options scenarios.Options, settings ...string) func(name string) float64 {
	w.Helper()
	result, err := w.scenario(settings...).Run(w.Context(), options)
	if err != nil {
		w.Fatal(err)
	}
	return func(name string) float64 {
		w.Helper()
		x, found := result.Number(name)
		if !found {
			w.Fatalf("there is no %s in\n%v", name, result)
		}
		return x
	}
}

// A script is a model that a test writes in place.
type script func(*emu.Sim)

func (s script) Start(sim *emu.Sim) error {
	s(sim)
	return nil
}

func observing(s script) scenarios.Options { return scenarios.Options{Observers: []emu.Model{s}} }

// crossTraffic has flows over oneJunction from every side, a third of which turn.
func crossTraffic(perHour float64, end int) string {
	sides, flows := []string{"left0", "top0", "right0", "bottom0"}, ""
	for i, from := range sides {
		for k, share := range []float64{1.0 / 6, 2.0 / 3, 1.0 / 6} {
			to := sides[(i+k+1)%4]
			flows += `<flow id="` + from + to + `" from="` + from + `A0" to="A0` + to + `" departSpeed="max" departLane="best" end="` + strconv.Itoa(end) +
				`" probability="` + strconv.FormatFloat(share*perHour/3600, 'f', 5, 64) + `"/>`
		}
	}
	return flows
}
