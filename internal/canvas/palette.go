package canvas

import (
	"image/color"
	"slices"

	"github.com/vanemu/vanemu/emu"
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 0xff}
}

// The colours of the page and the map, which are pale so that what moves stands out.
var (
	Paper    = rgb(0xffffff)
	Ink      = rgb(0x1f2430)
	Muted    = rgb(0x626a78)
	Neutral  = rgb(0xa4abb6)
	Rule     = rgb(0xd3d6dc)
	Ground   = rgb(0xfbfaf8)
	Road     = rgb(0xdcdfe4)
	Building = rgb(0xeeeae2)
	Wall     = rgb(0xc2baab)
	// Truck is for a vehicle high enough to shadow the radio.
	Truck = rgb(0x4a4038)
	// Alarm is kept for what is unsafe.
	Alarm = rgb(0xd1192b)
	// Caution is for what is wrong but not unsafe.
	Caution = rgb(0xc25100)
)

// Palette holds colours that stay apart under the common kinds of colour blindness: five of Okabe and Ito's
// and two of Paul Tol's. It has no red, which is kept for Alarm.
var Palette = [...]color.NRGBA{
	rgb(0x0072b2), rgb(0xe69f00), rgb(0x009e73), rgb(0xcc79a7), rgb(0x332288), rgb(0x56b4e9), rgb(0x999933),
}

// Fade returns a colour at an opacity from 0 to 1.
func Fade(c color.NRGBA, opacity float64) color.NRGBA {
	c.A = uint8(float64(c.A) * opacity)
	return c
}

// Mix returns the colour a share t of the way from a to b.
func Mix(a, b color.NRGBA, t float64) color.NRGBA {
	mix := func(x, y uint8) uint8 { return uint8(float64(x) + (float64(y)-float64(x))*t + 0.5) }
	return color.NRGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), mix(a.A, b.A)}
}

// InkOn returns the colour in which text reads best on a background.
func InkOn(background color.NRGBA) color.NRGBA {
	if 299*int(background.R)+587*int(background.G)+114*int(background.B) > 135_000 {
		return Ink
	}
	return Paper
}

var viridis = [...]color.NRGBA{
	rgb(0x440154), rgb(0x472d7b), rgb(0x3b528b), rgb(0x2c728e), rgb(0x21918c), rgb(0x28ae80), rgb(0x5ec962), rgb(0xaddc30), rgb(0xfde725),
}

// Ramp returns the colour for a value from 0, dark violet, to 1, yellow, on the viridis scale.
func Ramp(t float64) color.NRGBA {
	if !(t > 0) {
		return viridis[0]
	}
	at := min(t, 1) * float64(len(viridis)-1)
	i := min(int(at), len(viridis)-2)
	return Mix(viridis[i], viridis[i+1], at-float64(i))
}

var fateMarks = [...]Mark{
	emu.Delivered:      {Palette[0], Circle},
	emu.LostRange:      {Neutral, Minus},
	emu.LostBuilding:   {Palette[1], Square},
	emu.LostVehicle:    {Palette[4], Plus},
	emu.LostFading:     {Palette[3], Diamond},
	emu.LostCollision:  {Alarm, Cross},
	emu.LostHalfDuplex: {Palette[2], Bowtie},
	emu.LostChannel:    {Caution, Cross},
}

var lightColours = [...]color.NRGBA{emu.NoLight: Neutral, emu.Red: Alarm, emu.Yellow: rgb(0xf5c400), emu.Green: rgb(0x13a03c), emu.StopSign: Ink}

// LightColour returns the colour of a traffic light.
func LightColour(light emu.Light) color.NRGBA {
	return lightColours[min(int(light), len(lightColours)-1)]
}

// Meaningful returns the colours that stand for something, which must survive a cut to fewer colours.
func Meaningful() []color.NRGBA {
	return slices.Concat(Palette[:], lightColours[:], viridis[:], []color.NRGBA{Paper, Muted, Caution, Truck})
}
