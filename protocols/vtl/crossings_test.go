package vtl_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/internal/testbed"
	"github.com/vanemu/vanemu/protocols/internal/transcript"
	"github.com/vanemu/vanemu/protocols/vtl"
	"github.com/vanemu/vanemu/protocols/vtl/internal/light"
)

// town has two crossings of two one-way streets, and two at which the protocol cannot run.
type town struct{}

func (town) Start(sim *emu.Sim) error {
	streets := []emu.Movement{{Approach: 0, Foes: []int{1}}, {Approach: 1, Foes: []int{0}}}
	sim.Map.Crossings = []emu.Crossing{
		{Name: "A", Control: emu.VirtualLight, Approaches: []string{"high", "low"}, Movements: streets},
		{Name: "B", Control: emu.VirtualLight, Approaches: []string{"high", "side"}, Movements: streets},
		{Name: "C", Control: emu.FixedTime, Skipped: "it is a rail crossing"},
		{Name: "D", Control: emu.VirtualLight, Approaches: make([]string, 17), Movements: streets},
	}
	sim.OnMove(func() {})
	return nil
}

// place stands a vehicle so many metres before the line of one of the town's crossings, or past it.
func place(bed *testbed.Bed, vehicle, crossing, movement, metres int) {
	bed.Vehicle(emu.NodeID(vehicle)).Way = emu.Way{Crossing: &bed.Map.Crossings[crossing], Movement: movement, Distance: float64(metres)}
}

// describer leaves out beacons, and a message that only repeats the last of its kind.
func describer() func([]byte) string {
	last := map[light.Kind]string{}
	return func(payload []byte) string {
		var m light.Message
		m.Parse(payload)
		text := ""
		switch m.Kind {
		case light.Vote:
			return fmt.Sprintf("vote %d, best %d, view %v", m.Ballot.Round, m.Ballot.Best.ID, m.Ballot.View)
		case light.Control:
			text = fmt.Sprintf("lights of term %d, green for legs %02b", m.Order.Term.Number, m.Order.Green)
		case light.Offer:
			return fmt.Sprint("offer to ", m.Order.Peer)
		case light.Accept:
			return fmt.Sprint("accept from ", m.Order.Peer)
		case light.Resign:
			return "resign"
		}
		if last[m.Kind] == text {
			return ""
		}
		last[m.Kind] = text
		return text
	}
}

// The command "place VEHICLE CROSSING STREET METRES" is the function of that name.
func TestTranscripts(t *testing.T) {
	for _, name := range []string{"elect-and-hand-over", "lost-acceptance", "silent-voter"} {
		bed := testbed.New(t, 1, time.Minute, town{}, vtl.New())
		commands := map[string]func(...int){"place": func(n ...int) { place(bed, n[0], n[1], n[2], n[3]) }}
		transcript.Player{Describe: describer(), Commands: commands}.Check(t, bed, name)
	}
}

func TestEachCrossingHasItsOwnLeader(t *testing.T) {
	bed := testbed.New(t, 1, time.Minute, town{}, vtl.New())
	cars := bed.Add(4)
	place(bed, 1, 0, 0, 1)
	place(bed, 2, 1, 0, 9)
	place(bed, 3, 1, 1, 1)
	place(bed, 4, 3, 0, 1)
	bed.Until(2 * time.Second)
	var lights []emu.Light
	for _, car := range cars {
		lights = append(lights, car.Light)
	}
	if want := []emu.Light{emu.Green, emu.Green, emu.Red, emu.StopSign}; !slices.Equal(lights, want) {
		t.Errorf("the lights are %v, want %v", lights, want)
	}

	findings := bed.Sections()[0].Findings
	if text := strings.Join(findings.Lines, "\n"); !strings.Contains(text, "not run at C (it is a rail crossing), D (more than 16 roads lead in)") {
		t.Errorf("summary:\n%s", text)
	}
	table := findings.Tables[0]
	for column, want := range map[string]string{"junction": "[A B C D]", "elections": "[1 1 <nil> <nil>]", "multi_voter_elections": "[0 1 <nil> <nil>]"} {
		var cells []any
		for _, row := range table.AllRows() {
			cells = append(cells, row[slices.Index(table.Columns, column)])
		}
		if fmt.Sprint(cells) != want {
			t.Errorf("column %s is %v, want %s", column, cells, want)
		}
	}
}

func TestAGreenIsNotCarriedToTheNextCrossing(t *testing.T) {
	bed := testbed.New(t, 1, time.Minute, town{}, vtl.New())
	car := bed.Add(2)[0]
	place(bed, 1, 0, 0, 9)
	place(bed, 2, 0, 1, 1)
	bed.Until(ms(1950))
	if car.Light != emu.Green {
		t.Fatalf("the light is %v", car.Light)
	}
	place(bed, 1, 1, 0, 12)
	car.Light = emu.NoLight
	for at := ms(1951); at < ms(2700); at += ms(1) {
		if bed.Until(at); car.Light == emu.Green {
			t.Fatalf("at %v it has green, before any election at the next crossing can have ended", at)
		}
	}
}
