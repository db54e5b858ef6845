// Package gossip is a gossip-based membership protocol in the manner of SWIM. It is the baseline for the cost of
// package lazy: it finds a crash without any task message, and pays for that with traffic that never stops.
//
// # Protocol
//
// In each period a node pings the next member of a shuffled list. Without an ack after a third of the period, it
// asks some helpers to ping that member and pass the ack on. Without any ack by the end of the period it suspects
// the member. A suspect that does not refute the suspicion in time is declared dead. A node refutes a rumour about
// itself by raising its incarnation, a number that orders all the news about it.
//
// News spreads by infection. Each message carries up to six items, and a node passes each item on
// 3·⌈log2(N+1)⌉ times among N members.
//
// The nodes present at time 0 start as the group. A node that knows no member broadcasts a join in each period.
// Each member that hears it answers with its list, with probability 2/N.
//
// A frame holds, little-endian: the byte 'G', its kind, and 32 bits each for the sender's incarnation, the node
// that is probed and the node that wants to know. Each item is a state in a byte, and a 32-bit address and incarnation.
//
// # Limits
//
// Nothing is resent above the MAC. A list is cut off at what fits one frame. Nobody pings the dead, so the two sides
// of a long split do not merge. A node that leaves is taken to have crashed.
//
// # Validation
//
// Tests compare the messages of an idle group, with and without loss, and the time to find a crash with values
// worked by hand.
//
// # Source
//
// SWIM is Das, Gupta and Motivala's. This follows the account of it in Li and Zsók, "Formal Specification and
// Functional Programming Implementation of Distributed Lazy Group Membership Protocol", and is no copy of a
// particular implementation.
package gossip
