package maps

import (
	"slices"
	"strings"

	"github.com/vanemu/vanemu/internal/source"
)

// osmTags are those of OpenStreetMap's tags that make a shape an obstacle.
type osmTags struct {
	building, kind string
	part           bool
	// buried says outright that it is under ground, and raised that it rises above. The others hint at the first.
	buried, raised                    bool
	noLevels, lowLayer, garageBeneath bool
}

func (t *osmTags) set(key, value string) {
	switch key {
	case "building":
		t.building = strings.ToLower(value[:min(len(value), 60)])
	case "building:part":
		t.part = value != "no"
	case "type":
		t.kind = value
	case "location":
		t.buried = t.buried || value == "underground"
	case "underground":
		t.buried = t.buried || value == "yes"
	case "parking":
		t.garageBeneath = value == "underground"
	case "layer":
		t.lowLayer = leadingNumber(value) < 0
	case "building:levels", "height", "roof:levels":
		number := leadingNumber(value)
		t.raised = t.raised || number > 0
		t.noLevels = t.noLevels || key == "building:levels" && (value == "0" || number < 0)
	}
}

// leadingNumber reads "7.5 m" as 7.5, and what starts with no number as 0.
func leadingNumber(text string) float64 {
	rest := strings.TrimLeft(text, "-.0123456789")
	number, _ := source.Number(text[:len(text)-len(rest)])
	return number
}

// underground reports whether nothing of the building stands above the street. Flats over a garage do.
func (t *osmTags) underground() bool {
	isGarage := t.garageBeneath && slices.Contains([]string{"yes", "parking", "garage", "garages", "untyped"}, t.building)
	return t.buried || strings.HasPrefix(t.building, "underground") || !t.raised && (t.noLevels || t.lowLayer || isGarage)
}

// refusal says why a shape with these tags is no obstacle, or is "" if it is one.
func (t *osmTags) refusal(others string) string {
	switch {
	case t.building == "" && t.part:
		return "parts of buildings"
	case t.building == "" || t.building == "no":
		return others
	case t.building == "roof":
		return reasonRoof
	case t.underground():
		return reasonUnderground
	}
	return ""
}
