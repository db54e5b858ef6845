package linkstats

import "iter"

// A Report is what the figures of a run are drawn from.
type Report struct {
	ByDistance []Bin
	// Nodes names those whose links were all kept, in their order of entry. It is empty if none were.
	Nodes []string
	// Links yields the directed links among them that were offered a frame.
	Links iter.Seq[Link]
	// OneWay has every pair that differs by direction, the widest gap first.
	OneWay []OneWayLink
}

// A Link is the frames from one node to another.
type Link struct {
	// From and To are indexes into Report.Nodes.
	From, To           int
	Offered, Delivered int64
	Asymmetric         bool
}

// A Reporter is the radio's emu.Findings.Values.
type Reporter interface{ LinkStats() *Report }
