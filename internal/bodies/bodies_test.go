package bodies

import (
	"testing"

	"github.com/vanemu/vanemu/emu"
)

func TestAVehicleWiderThanLongIsAbsurd(t *testing.T) {
	for _, c := range []struct {
		kind          string
		length, width float64
		want          bool
	}{
		{"car", 4.5, 1.8, false},
		{"car", 1.8, 4.5, true},
		{"bicycle", 0.65, 1.6, true},
		{"car", 0, 1.8, false},
		{"person", 0.215, 0.478, false},
		{"person", 0.5, 2, false},
		{"car", 0.3, 0.6, false}, // a person in a trace that gives no kinds
	} {
		if body := (emu.Body{Kind: c.kind, Length: c.length, Width: c.width, Height: 1.5}); Absurd(body) != c.want {
			t.Errorf("%s: want absurd to be %v", Describe(body), c.want)
		}
	}
}
