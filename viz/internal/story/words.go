package story

import (
	"fmt"
	"math"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/internal/words"
)

// Clock writes a time in seconds, to as many decimals as it needs, from one to three.
func Clock(t emu.Time) string {
	seconds := math.Round(t.Seconds()*1000) / 1000
	if text := canvas.Number(seconds); strings.Contains(text, ".") {
		return text + " s"
	}
	return fmt.Sprintf("%.1f s", seconds)
}

const listedAtMost = 10

// List joins a few items into a phrase, and counts the rest.
func List(items []string) string { return words.AtMost(items, listedAtMost) }

// LightName names a light.
func LightName(light emu.Light) string {
	if light == emu.StopSign {
		return "all-way stop"
	}
	return light.String()
}
