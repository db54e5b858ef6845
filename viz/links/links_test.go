package links

import (
	"bytes"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/linkpictures"
)

func TestTheReleasedCoveragePassesOnEveryField(t *testing.T) {
	region := geom.Bounds(geom.Point{}, geom.Point{X: 300, Y: 100})
	world := emu.Map{Lanes: []emu.Lane{{Shape: []geom.Point{{Y: 50}, {X: 300, Y: 50}}}}}
	sender := &emu.Vehicle{Name: "a"}
	vehicles, power := []*emu.Vehicle{sender}, func(at geom.Point) float64 { return -50 - at.X/5 }
	var got, want bytes.Buffer
	if err := (Coverage{"title", "subtitle", region, world, sender, vehicles, power, -90, 72}).WritePNG(&got); err != nil {
		t.Fatal(err)
	}
	current := linkpictures.Coverage{
		Title: "title", Subtitle: "subtitle", Region: region, Map: world, Sender: sender, Vehicles: vehicles, Power: power, Sensitivity: -90, DPI: 72,
	}
	if err := current.Write(&want, "png"); err != nil || !bytes.Equal(got.Bytes(), want.Bytes()) {
		t.Errorf("the pictures differ: %v", err)
	}
}
