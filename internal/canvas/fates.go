package canvas

import (
	"strings"

	"github.com/vanemu/vanemu/emu"
)

// CauseName says what a frame was lost to.
func CauseName(fate emu.Fate) string {
	switch fate {
	case emu.LostBuilding, emu.LostVehicle:
		return fate.String() + "s in the way"
	case emu.LostChannel:
		return "the channel"
	}
	return strings.ReplaceAll(fate.String(), "_", " ")
}

// FateName says what became of a frame.
func FateName(fate emu.Fate) string {
	if fate == emu.Delivered {
		return "delivered"
	}
	return "lost to " + CauseName(fate)
}

// FateMark returns the colour and shape that stand for a fate in every picture.
func FateMark(fate emu.Fate) Mark { return fateMarks[min(int(fate), len(fateMarks)-1)] }
