// Package election is one node's part in one instance of Fathollahnejad's round-based agreement, as a pure state
// machine: it has no clock, radio or random stream. The agreement protocols, the virtual traffic light and the
// exact analysis all drive this code.
//
// In each round the caller broadcasts [Machine.Message], passes what it hears to [Machine.Receive], and calls
// [Machine.EndRound]. Once the machine is [Machine.Done], [Machine.Decide] takes the oracle's estimate of the
// number of nodes. Telling one instance's messages from another's is the caller's duty.
//
// Package agreement documents the criteria, the variants and their sources.
package election

import "math"

// MaxRounds is the most rounds that a message can number.
const MaxRounds = math.MaxUint8

// A Criterion says when a node dares to decide. Its value is its name in a scenario.
type Criterion string

// The criteria.
const (
	Optimistic            Criterion = "optimistic"
	ModeratelyPessimistic Criterion = "moderately-pessimistic"
	Pessimistic           Criterion = "pessimistic"
)

// A Variant picks one of the thesis's three accounts of the cautious criteria. Its value is its name in a scenario.
type Variant string

// The variants.
const (
	// PseudoCode follows Algorithms 14 to 17.
	PseudoCode Variant = "pseudo-code"
	// Listing follows the appendix's PRISM models of four nodes.
	Listing Variant = "listing"
	// Prose follows the text under Algorithm 15: a pessimistic node needs a confirmation from its whole view.
	Prose Variant = "prose"
)

// A Rule is what all the nodes of an instance share.
type Rule struct {
	Criterion Criterion
	Variant   Variant
	// Rounds is R, from 1 to MaxRounds.
	Rounds int
	// Correction is c: a view is complete when its size is at least c times the oracle's value.
	Correction float64
	// AbortIfNotAlone makes a node abort when its oracle says 1 and it has heard another (section 6.5).
	AbortIfNotAlone bool
	// Population is the listings' constant N, from which a moderately pessimistic node counts the silent.
	// With 0 a node takes its oracle's value, or the number of nodes that it knows of if that is more.
	Population int
}

// Quorum returns the least size of a complete view.
func (r Rule) Quorum(oracle int) int {
	// Without the allowance, 0.28 × 25 would need 8.
	const rounding = 1e-9
	return max(1, int(math.Ceil(r.Correction*float64(oracle)-rounding)))
}
