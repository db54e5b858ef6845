// Package bodies tells vehicles from pedestrians and judges their sizes, for every source of traffic alike.
package bodies

import (
	"fmt"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/words"
)

// Pedestrian is the Kind of a person on foot.
const Pedestrian = "person"

// Count writes how many there are, as in "3 vehicles and 1 pedestrian".
func Count(vehicles, pedestrians int) string {
	switch {
	case pedestrians == 0:
		return words.Count(vehicles, "vehicle")
	case vehicles == 0:
		return words.Count(pedestrians, "pedestrian")
	}
	return words.Count(vehicles, "vehicle") + " and " + words.Count(pedestrians, "pedestrian")
}

// Absurd reports whether no vehicle of this kind has such a size, which mostly means a wrong unit or column.
// A size of 0 is not absurd: it stands for no obstacle.
func Absurd(b emu.Body) bool {
	// These hold a road train and a wide load.
	length, width, height := 60.0, 5.0, 6.0
	switch b.Kind {
	case "ship":
		length, width, height = 460, 70, 80
	case "train", "tram":
		length = 1000
	}
	const least = 0.1
	tiny := func(size float64) bool { return size > 0 && size < least }
	// People, and whatever is as small, may well be wider than long. In a vehicle, the two have been swapped.
	const widestPerson = 1.5
	swapped := b.Kind != Pedestrian && b.Length > 0 && b.Width > max(b.Length, widestPerson)
	return swapped || b.Length > length || b.Width > width || b.Height > height || tiny(b.Length) || tiny(b.Width) || tiny(b.Height)
}

// Describe writes a body for a warning.
func Describe(b emu.Body) string {
	return fmt.Sprintf("a %s %.4g m long, %.4g m wide and %.4g m high", b.Kind, b.Length, b.Width, b.Height)
}
