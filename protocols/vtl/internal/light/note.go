package light

import "github.com/vanemu/vanemu/emu"

// A NoteKind is something that a machine has done.
type NoteKind uint8

// The kinds of note.
const (
	// Joined: it has called or joined an Election.
	Joined NoteKind = iota
	// Decided: its part in an Election has ended, with Peer as its choice, or with a Reason for none.
	Decided
	// Elected: it leads, Took rounds after it first tried to elect somebody, and knows of the voters in View.
	Elected
	// TookOver: it has accepted the lead from Peer.
	TookOver
	// Unanswered: it has heard no answer from Peer to its offers.
	Unanswered
	// Resigned: it has stopped leading for a Reason, without a successor.
	Resigned
	// FellBack: it treats the junction as an all-way stop, for a Reason.
	FellBack
	// OrderedStop: as leader, it has turned the junction into an all-way stop.
	OrderedStop
)

// A Note is for those who measure. Nothing in the protocol depends on it.
type Note struct {
	Kind           NoteKind
	Peer           emu.NodeID
	Election, Took Round
	Reason         string
	View           []emu.NodeID
}
