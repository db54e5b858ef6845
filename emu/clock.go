package emu

// A clock is one vehicle's own.
type clock struct{}

// Now returns the time on the GPS clock, which all nodes share.
func (n *Node) Now() Time { return n.sim.now }
