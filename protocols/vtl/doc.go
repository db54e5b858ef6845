// Package vtl is the virtual traffic light of Fathollahnejad, "On the Design and Analysis of Consensus Protocols
// for Vehicular Ad Hoc Networks", chapters 3, 6.2, 6.5 and 7, with its checker.
//
// The front vehicle of each lane listens for a leader, and on silence calls a 1-of-* election. The winner
// holds a red and broadcasts the lights. When its own road is next it hands over to a vehicle that will be
// waiting; if there is none it gives itself green, and leads until it has crossed. At the intersection model's
// junction, and under SUMO, the drivers obey these lights. Over recorded traffic the protocol runs in an open loop.
//
// Package light is the state machine, package onboard runs it on a node and sensors, and package site knows where
// vehicles truly are. This package holds the settings, the model of the sensors, and the checker.
//
// # Departures from the thesis
//
// The thesis leaves the road out, so these are added. A vehicle has red unless it holds a green, and a green is a
// lease. No crossing green follows before the last lease, a yellow and an all-red time are over. A handover is
// offered until it is acknowledged, and the old leader stops leading with the first offer. Vehicles that are
// still crossing vote and are counted, and they and those too close to stop hold back a green. A vehicle whose
// elections keep failing treats the junction as an all-way stop. There is a cluster leader for each lane, not
// for each leg; an election is called only near the line; and its first vote is its initiating message.
// A vehicle that is seen and not heard is given room to cross, and a majority may elect without it. Votes carry
// the leases that the voter knows of. An elected leader shows only red for two rounds, so that two that can hear
// each other find out first. The oracle's value is its highest during an election, as vehicles come and go.
//
// # Messages
//
// All are broadcast and little-endian, and times are rounds of the shared clock. Each starts with 17 bytes: the
// kind (8 bits), junction (32), round (32), leg (8), flags (8: front, at the line, too close to stop, crossing,
// gone), distance to the line in dm (16, signed), speed in cm/s (16) and rounds waited (16).
//
//	b  beacon     nothing more
//	x  cancel     nothing more: tells two elections to abort
//	v  vote       the election's first round (32), the end (32) and the legs (16) of the known leases, the present
//	              round (8), the best candidate (32) and its rank (64, float), and the view (32 each)
//	j  sole vote  a vote that also tells any other election to abort
//	c  control    an order
//	o  offer      an order that hands the lead to its peer
//	a  accept     an order that acknowledges an offer
//	r  resign     an order that ends the greens
//
// An order is 33 bytes: the term's founder, first round and number, the end of the lease, the start of the green,
// and the peer (32 each); the legs with green and those with leases (16 each); the phase, the one before it,
// and flags (8 each: lit, all-way stop); and the share of time with a silent vehicle at a line (16, of 65535).
//
// # Limits and validation
//
// Nobody lies, and the sensors that find the stop line and the vehicle ahead never err. The tests
// script the loss of each kind of message, and drive seeded traffic over perfect, lossy and dead channels.
// The page docs/vtl.md defines the results and says what else is left out.
package vtl
