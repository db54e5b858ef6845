// Package lgms is the neighbourhood service (NHS) and the localized group membership service (LGMS) of
// Briesemeister and Hommel, "Localized Group Membership Service for Ad Hoc Networks".
//
// # Protocol
//
// It is the pseudo-code of the paper's section 6. Every node broadcasts a heartbeat at a fixed rate, which says
// whether it is a member. A node's list holds those whose last heartbeat has not timed out. A member's view holds
// itself and those of its list whose last heartbeat said that they are members.
//
// A heartbeat is 7 bytes, little-endian: the byte 'L', the sender's 32-bit ID, and its 16-bit [Group].
//
// A protocol that builds on the service calls [Attach], and then decides when its node joins and leaves.
//
// # Checks
//
// A monitor sees every heartbeat received, every list and view installed, and every join, leave and crash. From
// these alone it checks NHS 1 to 4 and LGMS 1 to 6 as they happen. Accuracy is |view ∩ truth| / |view ∪ truth|,
// averaged over members and time, where the truth is the members of the same group within near_m, the node
// included, and those of the view that are further off but still in range.
//
// # Departures from the paper
//
// The paper's delivery is instant, and a neighbour times out after exactly one heartbeat period. On a real MAC a
// heartbeat is often a little late, so the timeout is the period plus a grace. The deadline that is sure to be met
// is then the period, plus the grace, plus the longest delay.
//
// A heartbeat can also be overtaken by its sender's join or leave, and then installs a view that LGMS 3, 4 or 6
// forbid. No protocol can avoid that, so where the sender changed no longer ago than the grace, the monitor counts
// the case as excused. Any later, it is a violation.
//
// The paper has one group. Here a heartbeat names the group, and to each node those of other groups are non-members.
// The first heartbeat comes at a random point of the first period.
//
// # Validation
//
// Tests replay the paper's own violation of LGMS 5 (ii), compare accuracy under loss with a hand calculation, and
// break the protocol in one way for each property.
package lgms
