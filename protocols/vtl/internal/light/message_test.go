package light

import (
	"encoding/hex"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/internal/election"
)

func samples() []Message {
	beacon := Message{Kind: Beacon, Junction: 2, Sent: 300, Waited: 7, Position: Position{Leg: 3, Distance: -1.5, Speed: 13.89, Front: true, Committed: true}}
	vote, offer := beacon, beacon
	vote.Kind, vote.Election, vote.Order.Grant = Vote, 299, Grant{0b110, 290}
	vote.Ballot = election.Message{Round: 2, Best: election.Candidate{ID: 9, Rank: -2}, View: []emu.NodeID{4, 9}}
	offer.Kind = Offer
	offer.Order = Order{Term: Term{5, 256, 3}, Green: 0b101, Grant: Grant{0b111, 310}, Plan: Plan{0, 1, true, 280}, Peer: 9, Stop: true, Silence: 258}
	return []Message{beacon, vote, offer}
}

// The bytes are written by hand from the layout in package vtl's documentation.
func TestEncoding(t *testing.T) {
	const head = "02000000 2c010000 03 05 f1ff 6d05 0700"
	for i, want := range []string{
		"62" + head,
		"76" + head + "2b010000 22010000 0600 02 09000000 00000000000000c0 04000000 09000000",
		"6f" + head + "05000000 00010000 03000000 36010000 18010000 09000000 0500 0700 00 01 03 0201",
	} {
		message := samples()[i]
		data := message.Append(nil)
		if got := hex.EncodeToString(data); got != strings.ReplaceAll(want, " ", "") {
			t.Errorf("%c encodes as %s, want %s", message.Kind, got, want)
		}
		var back Message
		if !back.Parse(data) || !reflect.DeepEqual(back, message) {
			t.Errorf("%+v comes back as %+v", message, back)
		}
		if back.Parse(data[:len(data)-1]) || back.Parse(append(data, 0)) {
			t.Errorf("%c is accepted with a byte more or less", message.Kind)
		}
	}
}

// Whatever it is sent, a lone vehicle neither panics nor holds a green for longer than a lease.
func TestCorruptMessages(t *testing.T) {
	config := &Config{
		Rule: election.Rule{Criterion: election.Pessimistic, Rounds: 3, Correction: 1}, LastJoinRound: 3, Near: 30, HandoverTries: 2,
		Beacon: 2, Listen: 2, Lease: 10, Yellow: 30, AllRed: 10, ControlPeriod: 100, Patience: 1000,
	}
	junction := &Junction{ID: 2, Phases: []Legs{0b101, 0b1010}}
	random := rand.New(rand.NewPCG(1, 2))
	states := map[State]bool{}
	for range 3000 {
		m := New(config, junction, 9, 296, func() Sight { return Sight{Voters: 1} }, func(Note) {})
		for now := Round(296); now < 306; now++ {
			m.Tick(now, Position{Front: true, Distance: 10})
			data := samples()[random.IntN(3)].Append(nil)
			data[random.IntN(len(data))] = byte(random.Uint32())
			var message Message
			if message.Parse(data) {
				m.Receive(4, &message)
			}
			m.Outgoing(&message)
			states[m.State()] = true
			if m.greenUntil > now+config.Lease {
				t.Fatalf("in round %d, %x gives a green until %d", now, data, m.greenUntil)
			}
		}
	}
	if len(states) < 4 {
		t.Errorf("only the states %v were reached", states)
	}
}
