package intersection

import (
	"encoding/xml"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
)

const comparedFor = 30 * time.Minute

// A comparison is one half hour, with as many turning left as right. SUMO 1.15 gives the stored figure on the same
// arrivals: the mean delay in seconds or, at the saturated all-way stop, the vehicles that pass in an hour.
type comparison struct {
	control             emu.Control
	flow, turns, trucks float64
	sumo, within        float64
}

var comparisons = []comparison{
	{emu.FixedTime, 100, 0, 0, 12.6, 0.05},
	{emu.FixedTime, 300, 0, 0, 16.7, 0.05},
	{emu.FixedTime, 500, 0, 0, 22.3, 0.05},
	{emu.FixedTime, 300, 0.1, 0.05, 28.2, 0.15},
	{emu.Actuated, 100, 0, 0, 9.9, 0.1},
	{emu.Actuated, 300, 0, 0, 14.2, 0.1},
	{emu.AllWayStop, 500, 0, 0, 1357, 0.15},
}

func (c comparison) String() string {
	return fmt.Sprintf("%s at %g an hour, turns %g, trucks %g", c.control, c.flow, c.turns, c.trucks)
}

func (c comparison) settings() *settings {
	s := plain(c.control)
	s.Flow, s.LeftShare, s.RightShare, s.TruckShare = []float64{c.flow}, []float64{c.turns}, []float64{c.turns}, c.trucks
	return s
}

func TestAgainstStoredSUMOFigures(t *testing.T) {
	for _, c := range comparisons {
		r := run(t, c.settings(), emu.NewSim(1, comparedFor), nil)
		got := *r.MeanDelay
		if c.control == emu.AllWayStop {
			got = r.Throughput
		}
		t.Logf("%v: %.1f", c, got)
		near(t, c.String(), got, c.sumo, c.within*c.sumo)
	}
}

func TestSUMOGivesTheStoredFigures(t *testing.T) {
	if os.Getenv("CI") != "true" {
		t.Skip("needs SUMO for three and a half simulated hours; set CI=true")
	}
	for _, c := range comparisons {
		got := c.inSUMO(t)
		t.Logf("%v: %.1f", c, got)
		// Other versions of SUMO differ a little.
		near(t, c.String(), got, c.sumo, 0.1*c.sumo)
	}
}

func (c comparison) inSUMO(t *testing.T) float64 {
	dir, s := t.TempDir(), c.settings()
	for name, content := range sumoFiles(s) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for _, line := range []string{
		"netconvert -X never -n nodes.xml -e edges.xml --no-turnarounds -o net.xml",
		"sumo -X never --xml-validation.net never -n net.xml -r routes.xml -a signal.xml --step-length 0.1 --step-method.ballistic " +
			"--time-to-teleport -1 --no-step-log --tripinfo-output trips.xml --end " + fmt.Sprint(comparedFor.Seconds()),
	} {
		words := strings.Fields(line)
		command := exec.CommandContext(t.Context(), words[0], words[1:]...)
		command.Dir = dir
		if printed, err := command.CombinedOutput(); err != nil {
			t.Fatalf("%s: %v\n%s", words[0], err, printed)
		}
	}
	var output struct {
		Trips []struct {
			TimeLoss    float64 `xml:"timeLoss,attr"`
			DepartDelay float64 `xml:"departDelay,attr"`
		} `xml:"tripinfo"`
	}
	data, _ := os.ReadFile(filepath.Join(dir, "trips.xml"))
	if err := xml.Unmarshal(data, &output); err != nil {
		t.Fatal(err)
	}
	if c.control == emu.AllWayStop {
		// SUMO lists a trip at the end of its exit leg, which takes some 25 s from the junction.
		return float64(len(output.Trips)) / (comparedFor - 25*time.Second).Hours()
	}
	delay := 0.0
	for _, trip := range output.Trips {
		delay += trip.TimeLoss + trip.DepartDelay
	}
	return delay / float64(len(output.Trips))
}

// sumoFiles describes the same junction, light, drivers and arrivals.
func sumoFiles(s *settings) map[string]string {
	kind, program := "traffic_light", map[string]string{"fixed-time": "static", "actuated": "actuated"}[s.Control]
	var nodes, edges, signal string
	if program == "" {
		kind = "allway_stop"
	} else {
		signal = fmt.Sprintf(`<tlLogic id="centre" type=%q programID="ours">`, program)
		// SUMO numbers the movements clockwise from north: right, straight and left from each leg.
		for _, green := range []string{"rrrGGgrrrGGg", "GGgrrrGGgrrr"} {
			signal += fmt.Sprintf(`<phase duration="25" minDur="5" maxDur="50" state=%q/><phase duration="3" state=%q/><phase duration="2" state=%q/>`,
				green, strings.NewReplacer("G", "y", "g", "y").Replace(green), strings.Repeat("r", len(green)))
		}
		signal += "</tlLogic>"
	}
	for _, road := range s.plan().Roads() {
		end := road.Out.Scale(s.LegLength)
		nodes += fmt.Sprintf(`<node id=%q x="%g" y="%g"/>`, road.Name, end.X, end.Y)
		edges += fmt.Sprintf(`<edge id="from-%s" from="%[1]s" to="centre" speed="%g" width="%g"/><edge id="to-%[1]s" from="centre" to="%[1]s" speed="%[2]g" width="%g"/>`,
			road.Name, s.SpeedLimit, s.LaneWidth)
	}
	return map[string]string{
		"nodes.xml":  fmt.Sprintf(`<nodes><node id="centre" x="0" y="0" radius="5" type=%q/>%s</nodes>`, kind, nodes),
		"edges.xml":  "<edges>" + edges + "</edges>",
		"signal.xml": "<additional>" + signal + "</additional>",
		"routes.xml": "<routes>" + sumoVehicles(s) + "</routes>",
	}
}

func sumoVehicles(s *settings) (text string) {
	for _, truck := range []bool{false, true} {
		text += fmt.Sprintf(`<vType id="%v" carFollowModel="IDM" accel="%g" decel="%g" tau="%g" minGap="%g" length="%g" speedDev="0"/>`,
			truck, s.acceleration(truck), s.Driver.Braking, s.Driver.Headway.Seconds(), s.Driver.Gap, s.body(truck).Length)
	}
	var vehicles []string
	roads := s.plan().Roads()
	for leg, src := range newJunction(emu.NewSim(1, comparedFor), s).sources {
		for ; src.next.at < comparedFor.Seconds(); src.draw() {
			vehicles = append(vehicles, fmt.Sprintf(`<vehicle depart="%07.2f" id=%q type="%v" departSpeed="max"><route edges="from-%s to-%s"/></vehicle>`,
				src.next.at, src.name(), src.next.truck, roads[leg].Name, roads[(leg+2+int(src.next.turn))%4].Name))
		}
	}
	// SUMO wants them in order of departure, which leads each line.
	slices.Sort(vehicles)
	return text + strings.Join(vehicles, "\n")
}
