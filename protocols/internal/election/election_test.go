package election

import (
	"bytes"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/vanemu/vanemu/emu"
)

func says(round int, best emu.NodeID, view ...emu.NodeID) Message {
	return Message{round, Candidate{ID: best}, view}
}

func TestQuorumIsNotFooledByRounding(t *testing.T) {
	for _, c := range []struct {
		correction   float64
		oracle, want int
	}{{0.6, 5, 3}, {0.28, 25, 7}, {0.5, 3, 2}, {1.1, 10, 11}, {0.01, 4, 1}, {1, 0, 1}} {
		if got := (Rule{Correction: c.correction}).Quorum(c.oracle); got != c.want {
			t.Errorf("%v × %d: %d, want %d", c.correction, c.oracle, got, c.want)
		}
	}
}

func TestRankComesBeforeID(t *testing.T) {
	m := New(Rule{Criterion: Optimistic, Rounds: 1, Correction: 1}, Candidate{700, -30}, 1)
	m.Receive(900, Message{1, Candidate{900, -31}, []emu.NodeID{900}})
	m.Receive(12, Message{1, Candidate{12, -5}, []emu.NodeID{12}})
	m.Receive(11, Message{1, Candidate{11, -5}, []emu.NodeID{11}})
	if view := m.Message().View; len(view) != 1 {
		t.Errorf("the message changed within its round: %v", view)
	}
	m.EndRound()
	if d := m.Decide(4); d.Leader != 12 || !slices.Equal(d.View, []emu.NodeID{11, 12, 700, 900}) || !m.Decide(5).Aborted() {
		t.Errorf("got %+v", d)
	}
}

func TestANewcomerHearsOnlyItsOwnRound(t *testing.T) {
	m := New(Rule{Criterion: Optimistic, Rounds: 3, Correction: 1}, Candidate{ID: 1}, 3)
	taken := []bool{m.Receive(9, says(2, 9, 9)), m.Receive(2, says(3, 3, 2, 3))}
	m.EndRound()
	taken = append(taken, m.Receive(9, says(4, 9, 9)))
	if !m.Done() || m.Decide(3).Leader != 3 || !slices.Equal(taken, []bool{false, true, false}) {
		t.Errorf("took %v, and decided %+v", taken, m.Decide(3))
	}
}

func TestTheListingCountsTheSilentFromWhatTheNodeKnows(t *testing.T) {
	m := New(Rule{Criterion: ModeratelyPessimistic, Variant: Listing, Rounds: 2, Correction: 1}, Candidate{ID: 1}, 1)
	m.Receive(2, says(1, 2, 2))
	m.EndRound()
	doubted := m.Clone()
	// Node 2 is silent, so it and node 1 make the two that the oracle wants, whatever the stranger says.
	m.Receive(3, says(2, 3, 3))
	doubted.Receive(2, says(2, 2, 2))
	m.EndRound()
	doubted.EndRound()
	if m.Decide(2).Leader != 3 || !doubted.Decide(2).Aborted() {
		t.Errorf("got %+v and %+v", m.Decide(2), doubted.Decide(2))
	}
}

func randomMessage(random *rand.Rand, round int, from emu.NodeID) Message {
	message := says(round, from)
	for id := emu.NodeID(1); id <= 4; id++ {
		if id == from || random.IntN(3) == 0 {
			message.Best.ID, message.View = id, append(message.View, id)
		}
	}
	return message
}

func TestMachinesWithOneFingerprintHaveOneFuture(t *testing.T) {
	random, twins := rand.New(rand.NewPCG(1, 1)), 0
	hear := func(machines ...*Machine) {
		for range random.IntN(3) {
			from := emu.NodeID(2 + random.IntN(3))
			message := randomMessage(random, machines[0].round, from)
			for _, m := range machines {
				m.Receive(from, message)
			}
		}
	}
	for range 300 {
		rule := Rule{
			Criterion: []Criterion{Optimistic, ModeratelyPessimistic, Pessimistic}[random.IntN(3)],
			Variant:   []Variant{PseudoCode, Listing, Prose}[random.IntN(3)],
			Rounds:    2, Correction: []float64{0.5, 1}[random.IntN(2)], AbortIfNotAlone: random.IntN(2) == 0, Population: 4 * random.IntN(2),
		}
		oracle, seen := 1+random.IntN(4), map[string]*Machine{}
		for range 60 {
			m := New(rule, Candidate{ID: 1}, 1)
			hear(m)
			m.EndRound()
			hear(m)
			key := string(m.AppendState(nil, oracle))
			if seen[key] == nil {
				seen[key] = m
				continue
			}
			twin := seen[key].Clone()
			twins++
			hear(m, twin)
			m.EndRound()
			twin.EndRound()
			if !reflect.DeepEqual(m.Decide(oracle), twin.Decide(oracle)) {
				t.Fatalf("oracle %d: %+v and %+v part ways", oracle, m, twin)
			}
		}
	}
	if twins < 1000 {
		t.Errorf("only %d pairs were compared", twins)
	}
}

func TestEncoding(t *testing.T) {
	message := Message{3, Candidate{0x0102, -2}, []emu.NodeID{7, 0x0102}}
	data := message.Append(nil)
	if want := []byte{3, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0xc0, 7, 0, 0, 0, 2, 1, 0, 0}; !bytes.Equal(data, want) {
		t.Errorf("got % x", data)
	}
	var parsed Message
	if !parsed.Parse(data) || !reflect.DeepEqual(parsed, message) {
		t.Errorf("got %+v", parsed)
	}
	for why, bad := range map[string][]byte{
		"empty": nil, "cut short": data[:len(data)-1], "no view": says(1, 1).Append(nil), "round 0": says(0, 1, 1).Append(nil),
		"no candidate": says(1, 0, 1).Append(nil), "unsorted": says(1, 1, 2, 1).Append(nil), "repeated": says(1, 1, 1, 1).Append(nil),
		"NaN": Message{1, Candidate{1, math.NaN()}, []emu.NodeID{1}}.Append(nil),
	} {
		if parsed.Parse(bad) {
			t.Errorf("%s: accepted", why)
		}
	}
}
