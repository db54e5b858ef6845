package sumo

import (
	"testing"
	"testing/fstest"

	"github.com/vanemu/vanemu/emu/input"
)

func TestEveryTripIsAccountedFor(t *testing.T) {
	file := input.File{Path: "t.xml", FS: fstest.MapFS{"t.xml": {Data: []byte(`<tripinfos>
		<tripinfo id="in the warm-up" depart="12" departDelay="3" arrival="50" duration="38" timeLoss="9" waitingCount="1" routeLength="400"><emissions CO2_abs="7"/></tripinfo>
		<tripinfo id="arrived" depart="20" departDelay="1" arrival="60" duration="40" timeLoss="10" waitingCount="2" routeLength="500"><emissions CO2_abs="1000"/></tripinfo>
		<tripinfo id="bike" depart="20" departDelay="0" arrival="90" duration="70" timeLoss="30" waitingCount="1" routeLength="300"><emissions CO2_abs="0"/></tripinfo>
		<personinfo id="p" depart="20"><walk timeLoss="50"/></personinfo>
		<tripinfo id="stuck" depart="30" departDelay="0" arrival="-1" duration="70" timeLoss="60" waitingCount="1" routeLength="100"><emissions CO2_abs="2000"/></tripinfo>
		<tripinfo id="outside" depart="-1" departDelay="25" arrival="-1" duration="0" timeLoss="0" waitingCount="0" routeLength="0"/>
		<tripinfo id="due at the end" depart="-1" departDelay="0" arrival="-1" duration="0" timeLoss="0" waitingCount="0" routeLength="0"/>
	</tripinfos>`)}}}
	var got trips
	if err := got.read(file, 10, 100, map[string]bool{"bike": true}); err != nil {
		t.Fatal(err)
	}
	want := trips{
		entered: 3, arrived: 1, unfinished: 1, waiting: 1, bicyclesArrived: 1, timeLoss: 10, travelTime: 40,
		delay: 11 + 60 + 25, stops: 3, metres: 600, co2Milligrams: 3000, begun: 2, due: 3, outflow: 2,
	}
	if got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}
