package network

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
)

func district(t *testing.T, names ...string) (*Network, map[string]*Crossing) {
	t.Helper()
	n, err := Read(input.File{Path: "../../../../scenarios/examples/district.net.xml.gz"})
	if err != nil {
		t.Fatal(err)
	}
	crossings, err := n.Choose(names)
	if err != nil {
		t.Fatal(err)
	}
	byName := map[string]*Crossing{}
	for _, c := range crossings {
		byName[c.Name] = c
	}
	return n, byName
}

// through returns the movement that passes the nodes, from the kerb lane or the nearest that allows it.
func through(n *Network, c *Crossing, nodes string) *Movement {
	var path []*Edge
	for ids := strings.Fields(nodes); len(ids) > 1; ids = ids[1:] {
		path = append(path, n.Edges[ids[0]+"-"+ids[1]])
	}
	return c.MovementOf(path, path[0].Lanes[0])
}

func TestWhichJunctionsAreChosen(t *testing.T) {
	for names, want := range map[string]string{
		"signals":     "church market park_w+1 school square_w+1 station",
		"all":         "church market mill park_w+1 school square_w+1 station",
		"square_e":    "square_w+1",
		"park school": "park_w+1 school",
	} {
		_, crossings := district(t, strings.Fields(names)...)
		var got []string
		for name, c := range crossings {
			got = append(got, name+c.Skipped)
		}
		if slices.Sort(got); strings.Join(got, " ") != want {
			t.Errorf("%s: got %q, want %s", names, got, want)
		}
	}
	n, _ := district(t)
	if _, err := n.Choose([]string{"harbour"}); err == nil || !strings.Contains(err.Error(), `"harbour"`) {
		t.Errorf("an unknown junction: %v", err)
	}
}

// The relations are those of the rules of the road.
func TestWhoMayHaveGreenTogether(t *testing.T) {
	n, crossings := district(t, WithSignals)
	for _, test := range []struct {
		crossing, first, second string
		want                    relation
	}{
		{"market", "west market square_w", "square_w market west", apart},
		{"market", "west market square_w", "market_s market mill", excludes},
		{"market", "west market mill", "square_w market west", yields},
		{"market", "west market market_s", "mill market market_s", excludes},
		{"church", "station church park_e", "church_n church station", yields},
		// Through both junctions of a dual carriageway.
		{"square_w+1", "market square_w square_e station", "south_e square_e park_e", excludes},
		{"square_w+1", "market square_w square_e station", "station square_e square_w market", apart},
		{"square_w+1", "market square_w square_e park_e", "station square_e square_w market", yields},
		{"square_w+1", "park_w square_w south_w", "south_e square_e park_e", apart},
	} {
		c := crossings[test.crossing]
		first, second := through(n, c, test.first), through(n, c, test.second)
		if got := first.relations[second.Index]; got != test.want {
			t.Errorf("%s against %s: relation %d, want %d", test.first, test.second, got, test.want)
		}
	}
	square := crossings["square_w+1"]
	if left := through(n, square, "market square_w square_e park_e"); len(square.Approaches) != 4 || left.Indicator() != emu.IndicatingLeft {
		t.Errorf("the dual carriageway has %d approaches, and its left turn is of %.2f radians", len(square.Approaches), left.Turn)
	}
}

func TestAZoneIsWhereTwoPathsCross(t *testing.T) {
	n, crossings := district(t, "school")
	east := through(n, crossings["school"], "northwest school park_w").links[0]
	north := through(n, crossings["school"], "mill school school_n").links[0]
	i := slices.IndexFunc(east.Zones(), func(z *Zone) bool { return slices.Contains(north.Zones(), z.Facing) })
	// The junction is 14.4 m across, and northbound traffic runs 1.6 m east of its middle.
	if zone := east.Zones()[i]; math.Abs(zone.From-(7.2+1.6-carWidth/2)) > zoneGrain || math.Abs(zone.To-(7.2+1.6+carWidth/2)) > zoneGrain {
		t.Errorf("the zone runs from %.2f to %.2f m", zone.From, zone.To)
	}
}

func TestARailCrossingKeepsItsOwnControl(t *testing.T) {
	n, _ := district(t)
	n.Edges["mill_w-mill"].To.Type = "rail_crossing"
	crossings, err := n.Choose([]string{WithSignals})
	i := slices.IndexFunc(crossings, func(c *Crossing) bool { return c.Name == "mill" })
	if err != nil || i < 0 || crossings[i].Skipped != "it is a rail crossing" || crossings[i].Steered() || n.AddSignals(crossings) != nil {
		t.Errorf("got %v, and the crossing at index %d", err, i)
	}
}
