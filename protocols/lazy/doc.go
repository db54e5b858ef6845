// Package lazy is the lazy group membership protocol: a group that sends nothing while nothing happens. It comes
// with a checker of the paper's properties, and an exhaustive search of the same code.
//
// # List consistency
//
// A joiner sends a join request to any member. An idle member with work to do (joiners, failed members, or
// its own leaving) contends: it sends inform to every other member. An idle member answers inform-ack and is then
// informed: it defers other informs, and forwards join requests with a handler update to the joiner. With all
// acknowledgements the contender is the introducer. It sends operation to the members and group-structure to
// the joiners, who install the new list and answer operation-ack. A lone join to N members thus takes 4N-1
// messages and five delays. A contender that times out with an inform from a higher address yields: it
// sends finish to the members and join-fail to its joiners.
//
// # Failure detection
//
// When a task-related message goes unacknowledged, its sender asks A members to assist. Each pings the suspect
// and reports found-alive or found-silent, at most 4A messages in all. If none finds it alive, the failure is
// confirmed, and a round removes the node. Tasks and all list messages are task-related, and a node that
// has waited too long sends a check to those that it waits for.
//
// # Below the protocol
//
// The paper assumes reliable, unordered unicast, and that a joiner knows a member. A link layer resends each
// message until it is acknowledged, and a broadcast seek and offer find the member. These frames are counted apart.
//
// A frame holds, little-endian: the byte 'L', its kind, a 16-bit count of message delays, and 32 bits each for
// the sender's life, the receiver's life, the sequence number, the lowest one still being sent, and the round. Then
// come 64 bits for each node named. A list is never split, so a group holds at most 284 nodes.
//
// # Departures from the paper
//
//   - The lower contender yields even if it holds a majority. As written neither may yield then, which deadlocks.
//   - Inform names the round's joiners, and later ones are batched in the next round. Operation carries the whole
//     list. With these, the members finish the work of an introducer that crashes half way through its sending.
//   - A node has a new identity after a restart or a failed join, so the old one is removed as failed.
//   - A node answers unlisted to one that is not in its group, which then removes it in turn. A group that
//     has split thus ends as two that work. As in the paper, they never merge, unless merge.probe is set.
//     Then a member that has confirmed a failure broadcasts probes for a while, and the members of other parts
//     join the part that holds the highest address.
//
// # Validation
//
// The tests check the paper's message counts, run random groups under loss, reordering, churn and splits, and
// search every order of events for three nodes. They also break the protocol, to see each check fail.
//
// # Source
//
// Li and Zsók, "Formal Specification and Functional Programming Implementation of Distributed Lazy Group
// Membership Protocol".
package lazy
