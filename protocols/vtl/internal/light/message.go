package light

import (
	"encoding/binary"
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/internal/election"
)

// A Kind is a message's first byte.
type Kind byte

// The kinds of message. Each begins with a beacon's content.
const (
	// Beacon tells the sender's position.
	Beacon Kind = 'b'
	// Vote is one round of an election.
	Vote Kind = 'v'
	// SoleVote is a Vote that also tells the voters of any other election to abort.
	SoleVote Kind = 'j'
	// Cancel tells two elections that run at once to abort.
	Cancel Kind = 'x'
	// Control is a leader's lights.
	Control Kind = 'c'
	// Offer hands the lead to Order.Peer.
	Offer Kind = 'o'
	// Accept is a new leader's Control that acknowledges an Offer.
	Accept Kind = 'a'
	// Resign ends a leader's greens and its term.
	Resign Kind = 'r'
)

const (
	beaconBytes = 17
	voteBytes   = 10
	orderBytes  = 33
	// noPhase stands where no phase is, or has been, served.
	noPhase = math.MaxUint8
)

// A Message is one broadcast.
type Message struct {
	Kind     Kind
	Junction uint32
	Sent     Round
	Position
	// Waited is how long the sender has stood at the line without a green.
	Waited Round

	// Election, in a Vote, is the round in which that election began.
	Election Round
	Ballot   election.Message

	// Of the Order, a Vote carries only the Grant, so that the winner learns of leases that it never heard.
	Order Order
}

// A Term is one leader's time in office. Those that follow from one election by handovers share a line.
type Term struct {
	Founder emu.NodeID
	Founded Round
	Number  uint32
}

func (t Term) sameLine(other Term) bool {
	return t.Founder == other.Founder && t.Founded == other.Founded
}

// A Grant records the latest leases: vehicles on these legs may hold a green until that round.
type Grant struct {
	Legs  Legs
	Until Round
}

// A Plan is what a leader is doing, which passes to its successor.
type Plan struct {
	// Phase is the one that is served or comes next, and Last the one served before.
	Phase, Last uint8
	// Lit says that Phase has had its green, from Since on.
	Lit   bool
	Since Round
}

// An Order is the content of a leader's messages.
type Order struct {
	Term Term
	// Green holds the legs that have green until Grant.Until. All others have red.
	Green Legs
	// Stop tells all to treat the junction as an all-way stop, likewise.
	Stop bool
	// Silence is the recent share of time in which a silent vehicle was at a line, out of allSilent.
	Silence uint16
	Grant   Grant
	Plan    Plan
	Peer    emu.NodeID
}

func (k Kind) carriesBallot() bool { return k == Vote || k == SoleVote }

func (k Kind) carriesOrder() bool { return k == Control || k == Offer || k == Accept || k == Resign }

func (p *Position) flags() [5]*bool {
	return [5]*bool{&p.Front, &p.AtLine, &p.Committed, &p.Crossing, &p.Gone}
}

func bit(set bool) byte {
	if set {
		return 1
	}
	return 0
}

func clamp(x, low, high float64) float64 { return min(max(math.Round(x), low), high) }

// Append adds the encoding to data. Package vtl gives the layout.
func (m *Message) Append(data []byte) []byte {
	le := binary.LittleEndian
	var flags byte
	for i, flag := range m.flags() {
		flags |= bit(*flag) << i
	}
	data = le.AppendUint32(le.AppendUint32(append(data, byte(m.Kind)), m.Junction), uint32(m.Sent))
	data = le.AppendUint16(append(data, byte(m.Leg), flags), uint16(int16(clamp(m.Distance*10, math.MinInt16, math.MaxInt16))))
	data = le.AppendUint16(data, uint16(clamp(m.Speed*100, 0, math.MaxUint16)))
	data = le.AppendUint16(data, uint16(min(m.Waited, math.MaxUint16)))
	switch {
	case m.Kind.carriesBallot():
		data = le.AppendUint32(le.AppendUint32(data, uint32(m.Election)), uint32(m.Order.Grant.Until))
		return m.Ballot.Append(le.AppendUint16(data, uint16(m.Order.Grant.Legs)))
	case m.Kind.carriesOrder():
		return m.Order.append(data)
	}
	return data
}

func (o *Order) append(data []byte) []byte {
	le := binary.LittleEndian
	for _, field := range [...]uint32{
		uint32(o.Term.Founder), uint32(o.Term.Founded), o.Term.Number, uint32(o.Grant.Until), uint32(o.Plan.Since), uint32(o.Peer),
	} {
		data = le.AppendUint32(data, field)
	}
	data = le.AppendUint16(le.AppendUint16(data, uint16(o.Green)), uint16(o.Grant.Legs))
	return le.AppendUint16(append(data, o.Plan.Phase, o.Plan.Last, bit(o.Plan.Lit)|bit(o.Stop)<<1), o.Silence)
}

// Parse fills the message from the whole of data, and reports whether data is well formed.
func (m *Message) Parse(data []byte) bool {
	if len(data) < beaconBytes || data[9] >= MaxLegs {
		return false
	}
	le := binary.LittleEndian
	m.Kind, m.Junction, m.Sent, m.Leg = Kind(data[0]), le.Uint32(data[1:]), Round(le.Uint32(data[5:])), int(data[9])
	for i, flag := range m.flags() {
		*flag = data[10]>>i&1 != 0
	}
	m.Distance, m.Speed = float64(int16(le.Uint16(data[11:])))/10, float64(le.Uint16(data[13:]))/100
	m.Waited = Round(le.Uint16(data[15:]))
	switch rest := data[beaconBytes:]; {
	case m.Kind.carriesBallot() && len(rest) > voteBytes:
		m.Election, m.Order = Round(le.Uint32(rest)), Order{Grant: Grant{Legs(le.Uint16(rest[8:])), Round(le.Uint32(rest[4:]))}}
		return m.Ballot.Parse(rest[voteBytes:])
	case m.Kind.carriesOrder() && len(rest) == orderBytes:
		m.Order = parseOrder(rest)
		return true
	default:
		return (m.Kind == Beacon || m.Kind == Cancel) && len(rest) == 0
	}
}

func parseOrder(data []byte) Order {
	le := binary.LittleEndian
	return Order{
		Term:  Term{emu.NodeID(le.Uint32(data)), Round(le.Uint32(data[4:])), le.Uint32(data[8:])},
		Green: Legs(le.Uint16(data[24:])),
		Stop:  data[30]&2 != 0, Silence: le.Uint16(data[31:]),
		Grant: Grant{Legs(le.Uint16(data[26:])), Round(le.Uint32(data[12:]))},
		Plan:  Plan{data[28], data[29], data[30]&1 != 0, Round(le.Uint32(data[16:]))},
		Peer:  emu.NodeID(le.Uint32(data[20:])),
	}
}
