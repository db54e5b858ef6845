// Package agreement holds instance after instance of a round-based agreement among up to 64 nodes, on any channel,
// and works out the same outcomes exactly.
//
// # The algorithm
//
// In each of R rounds a node broadcasts its view, the nodes that it knows of, and the highest rank that it has seen.
// Then it decides or aborts. A view is complete for node i when its size is at least c·o_i, where o_i is the
// estimate of i's oracle and c the correction. In one-of-n, o_i = n and c = 1.
//
//   - An optimistic node merges what it hears in every round, and decides if its view is complete.
//   - A moderately pessimistic node merges nothing in round R, and also needs every view heard then to be complete.
//   - A pessimistic node merges nothing in round R, and also needs complete views, heard in any round, from
//     enough nodes that with itself they number c·o_i.
//   - An adaptive node estimates the loss from the frames that it expected and did not get. Before each instance
//     it picks the criterion that disagrees least at that loss (the thesis's sections 4.5 and 8 ask for this).
//   - In group formation a node is optimistic, and decides on the view itself.
//
// An instance ends in agree (all decide alike), abort (all abort), unsafe (two different groups, or two different
// leaders of which neither aborted), or else safe.
//
// A frame holds the byte 'A', the 32-bit number of the instance, the round in a byte, the best candidate's 32-bit
// address and 64-bit float rank, and the view's 32-bit addresses, little-endian. An adaptive node's starts with 'a',
// and has 11 more bytes before the round: its estimate as a 32-bit float, the 16-bit count of instances behind
// that, its criterion in a byte, and a 32-bit count of switches.
//
// # Limits
//
// Who takes part is settled by the experiment as each instance starts, not by the nodes.
// Each node keeps the rounds by its own clock, and drops a frame that comes in another round.
// A node that leaves or crashes during an instance counts as aborting.
//
// # Departures from the thesis
//
// The thesis gives three accounts of the cautious criteria, and the key variant chooses. The above is its
// pseudo-code. In its prose a pessimistic node needs a complete view from all of its own view. In its PRISM listings a
// node adopts a higher rank in round R too, and a moderately pessimistic node needs only that the nodes that were
// silent or complete in round R number c·o_i with itself, for which it is told n. The closed forms correct the last
// exponent of the second term of equation 4.7 to n-1, as in equation A.6.
//
// # Validation
//
// Tests play the sixteen executions of the thesis's Table 4.2, check the exact analysis against a naive second
// implementation and against the peaks that the thesis quotes, and check runs against the exact analysis.
//
// # Sources
//
// N. Fathollahnejad Asl, "On the Design and Analysis of Consensus Protocols for Vehicular Ad Hoc Networks", Chalmers
// University of Technology, 2017, chapters 4 to 6. E. Villani, N. Fathollahnejad, R. Pathan,
// R. Barbosa and J. Karlsson, "Reliability Analysis of Consensus in Cooperative Transport Systems", 2013.
package agreement
