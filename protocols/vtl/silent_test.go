package vtl_test

import (
	"testing"
	"time"

	"github.com/vanemu/vanemu/emu"
)

func crashed(names ...string) string {
	list := ""
	for _, name := range names {
		list += `{kind="crash",node="` + name + `",at="0s"},`
	}
	return "faults=[" + list + "]"
}

func TestOnlyAMajorityElectsWithoutTheSilent(t *testing.T) {
	for _, test := range []struct {
		unequipped string
		silent     []string
		leaders    float64
	}{
		{"serve", []string{"south"}, 1},
		{"serve", []string{"south", "west"}, 0},
		{"ignore", []string{"south"}, 0},
	} {
		play(t, nil, "duration=3s", allNear, crashed(test.silent...), "protocols.vtl.unequipped="+test.unequipped).
			want("protocols.vtl.leaders_elected", test.leaders)
	}
	// Two pairs that cannot hear each other.
	pair := map[string]int{"east": 1, "west": 1}
	play(t, func(d delivery) bool { return pair[d.from] != pair[d.to] }, "duration=3s", allNear).want("protocols.vtl.leaders_elected", 0)
}

// W1 loses its protocol far out, and comes to its line while a stream from the north has green.
func TestALeaderHoldsTheStreamForASilentVehicle(t *testing.T) {
	traffic := arrivals("north 0, north 3, north 6, north 9, north 12, north 15, north 18, north 21, north 24, north 27, west 8")
	wait := map[string]float64{}
	for _, unequipped := range []string{"serve", "ignore"} {
		s := play(t, nil, traffic, "duration=90s", `faults=[{kind="crash",node="W1",at="8.5s"}]`, "protocols.vtl.unequipped="+unequipped)
		s.want("traffic.passed", 11)
		wait[unequipped] = s.number("traffic.by_leg.west.max_wait_s")
	}
	if wait["serve"] > 8 || wait["ignore"] < 15 {
		t.Errorf("W1 waits for %v s", wait)
	}
}

// South stands silent at its line. The mean starts at 1/4 and nears 1 with a time constant of 30 s,
// so it passes 0.6 after 30·ln(0.75/0.4) = 18.9 s.
func TestALeaderOrdersAnAllWayStop(t *testing.T) {
	s := play(t, nil, "duration=30s", "mobility.standing_at_m=[20,25,30,12]", crashed("south"))
	at := s.wantFirst("all-way-stop", "")
	if took := at - s.wantFirst("election", "east is elected"); took < ms(18800) || took > ms(21500) {
		t.Errorf("the order comes %v after the election", took)
	}
	for _, name := range []string{"east", "north", "west"} {
		if stop := s.first(name, at, shows(emu.StopSign)); stop > at+3*time.Second {
			t.Errorf("%s has a stop sign from %v, after an order at %v", name, stop, at)
		}
	}
	s.want("protocols.vtl.stop_orders", 1)
}
