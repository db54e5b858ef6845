package lazy

import (
	"errors"
	"strings"
	"testing"

	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/protocols/exact"
)

func searched(t *testing.T, s *settings, nodes int, step stepper) *exactResults {
	t.Helper()
	r, err := s.search(t.Context(), strings.Fields("a b c d")[:nodes], step)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

// The first two are the configurations of the paper's section 4.1.
func TestSearchFindsNoViolation(t *testing.T) {
	for _, c := range []struct {
		members int
		budget
	}{{2, budget{Crashes: 1, Tasks: 1}}, {1, budget{Crashes: 1, Tasks: 1}}, {3, budget{1, 1, 1}}, {3, budget{Leaves: 2}}} {
		s := withMembers(c.members)
		s.Search = c.budget
		if r := searched(t, s, 3, (*machine).step); r.Violations != 0 || r.States < 1000 {
			t.Errorf("%+v: %d states\n%s", c, r.States, strings.Join(r.counterexample, "\n"))
		}
	}
}

// By hand: the start, and the join request, the group structure and its acknowledgement in flight, and the end.
func TestSearchOfALoneJoinHasFiveStates(t *testing.T) {
	s := withMembers(1)
	s.Search = budget{}
	if r := searched(t, s, 2, (*machine).step); r.States != 5 {
		t.Errorf("%d states", r.States)
	}
}

// One acknowledgement of two is no majority, so as written the deadlock takes four members. With the
// contender's own vote it takes three.
func TestSearchConfirmsTheDeadlockOfThePapersRule(t *testing.T) {
	for _, c := range []struct {
		rule             giveUpRule
		nodes, deadlocks int
	}{{asWritten, 3, 0}, {asWritten, 4, 1}, {withOwnVote, 3, 1}} {
		s := withMembers(c.nodes)
		s.GiveUp, s.Search = string(c.rule), budget{Leaves: 2}
		r := searched(t, s, c.nodes, (*machine).step)
		story := strings.Join(r.counterexample, "\n")
		if r.Violated != (violations{eventualIdleness: c.deadlocks}) || strings.Count(story, "is contending") != 2*c.deadlocks {
			t.Errorf("%+v: %v\n%s", c, r.Violated, story)
		}
	}
}

func TestOnlyASearchWithAConfirmedFailureVouchesForTheDetector(t *testing.T) {
	for b, want := range map[budget]bool{{Leaves: 1, Tasks: 1}: false, {Crashes: 1}: false, {Crashes: 1, Tasks: 1}: true} {
		s := withMembers(2)
		s.Search = b
		lines := strings.Join(s.exactFindings(searched(t, s, 2, (*machine).step)).Lines, "\n")
		if strings.Contains(lines, "a failure is confirmed") != want {
			t.Errorf("%+v:\n%s", b, lines)
		}
	}
}

func TestExactRefusesWhatItCannotDo(t *testing.T) {
	for cause, network := range map[string]exact.Network{
		"1 to 4 nodes":    {},
		"not 5":           {Names: make([]string, 5)},
		"too many states": {Names: make([]string, 4)},
		"b never hears a": {Names: []string{"a", "b"}, Loss: [][]float64{{0, 1}, {0, 0}}},
	} {
		var refusal *keys.Error
		if _, err := withMembers(2).Exact(t.Context(), network); !errors.As(err, &refusal) || !strings.Contains(err.Error(), cause) {
			t.Errorf("want %q, got %v", cause, err)
		}
	}
}
