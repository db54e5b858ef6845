// Package junctionstats carries what a mobility model measured at each junction to the map that shows it.
package junctionstats

import "github.com/vanemu/vanemu/emu/geom"

// A Junction is what happened at one place.
type Junction struct {
	Centre geom.Point
	// Delay is the mean, in seconds, or nil if no vehicle came.
	Delay *float64
	// OwnControl marks one that kept its control while others got a new one.
	OwnControl            bool
	Conflicts, Collisions int
	// Episodes are a protocol's unsafe ones, such as spells of two leaders.
	Episodes int
}

// A Report covers a whole run.
type Report struct {
	Control   string
	Junctions []Junction
	// CollisionsElsewhere holds the places of those away from the junctions.
	CollisionsElsewhere []geom.Point
}

// A Reporter is the Values of a model's findings that has a report.
type Reporter interface{ JunctionStats() Report }
