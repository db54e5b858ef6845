// Package jam detects traffic jams on top of package lgms, as in section 7 of Briesemeister and Hommel,
// "Localized Group Membership Service for Ad Hoc Networks".
//
// # Protocol
//
// A vehicle joins the group of its road and direction when it is slower than one threshold, and leaves when it is
// faster than another. Members broadcast their positions. One whose view has nobody ahead of it is the jam's front,
// and one with nobody behind it is the back. Each end sends a report of its position, which members relay to the
// other end. A member that knows both ends knows where the jam is and how long.
//
// # What the paper leaves open
//
// The paper names a group by the highway's number. Here a road is a chain of the map's lanes that go straight on,
// and directions are the four compass points. The group is 1 + 4·road + direction, with road 0 off the map.
//
// A new member keeps quiet until its view has had time to fill, and until
// then the old end goes on reporting. Positions of others are carried forward at their last speed.
//
// Relays are chosen by contention. A member that hears a new report from behind it, as the report travels, waits
// for less the nearer it is to the furthest member that the sender knew, and keeps quiet if it first hears the
// report from further on. The newest report of each end replaces any other. Nothing is resent.
//
// # Messages
//
// Numbers are little-endian. A position, 23 bytes, is 'P', the 16-bit group, x and y as 64-bit floats, and the speed
// along the group's direction as a 32-bit float. A report, 41 bytes, is 'F' or 'B' for its end, the group, the
// end's x and y, the 64-bit time in nanoseconds at which it was first sent, a 16-bit count of hops, the sender's
// distance along the report's way as a 64-bit float, and how far beyond that it knows a member, as a 32-bit float.
//
// # Measures
//
// The true jams come from applying the same two thresholds to every vehicle, with or without a radio, and chaining
// those of one road and direction that are near each other. What each member believes is compared with the true jam that it is in.
//
// # Limits
//
// Jams on one road and in one direction that are within radio range of each other are seen as one. A jam
// that bends through a right angle is seen as two.
//
// # Validation
//
// Tests compare ends, hops and errors on rows of parked cars with values worked by hand, also when a relay
// crashes, the network splits, or the protocol lies.
package jam
