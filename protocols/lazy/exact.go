package lazy

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/protocols/exact"
	"github.com/vanemu/vanemu/protocols/internal/search"
)

var exactLimits = search.Limits{States: 2_000_000, Steps: 30_000_000}

type exactResults struct {
	Nodes   int `json:"nodes"`
	Members int `json:"members"`
	States  int `json:"states"`
	// Violations is 0 or 1, since the search ends at the first.
	Violations int        `json:"violations"`
	Violated   violations `json:"violated"`

	// confirms says that the search met a confirmed failure, without which it says nothing of the detector.
	confirms       bool
	counterexample []string
}

// Exact implements exact.Subject. Resending hides the loss on the links, so only the number of nodes matters.
func (s *settings) Exact(ctx context.Context, network exact.Network) (emu.Findings, error) {
	if err := s.checkReach(network); err != nil {
		return emu.Findings{}, err
	}
	r, err := s.search(ctx, network.Names, (*machine).step)
	if errors.Is(err, search.ErrTooLarge) {
		err = errTooLarge
	}
	if err != nil {
		return emu.Findings{}, err
	}
	return s.exactFindings(r), nil
}

var errTooLarge = keys.Errorf("exact", "the search has too many states; allow fewer nodes, crashes, leaves or tasks, or use vanemu run")

func (s *settings) checkReach(network exact.Network) error {
	if s.Merge.Probe > 0 {
		return keys.Errorf("merge.probe", "exact has no splits, and does not search the merging; use vanemu run")
	}
	nodes := len(network.Names)
	if nodes < 1 || nodes > maxExactNodes {
		return keys.Errorf("", "exact takes 1 to %d nodes, not %d; set mobility.count, or use vanemu run", maxExactNodes, nodes)
	}
	for from, losses := range network.Loss {
		if to := slices.Index(losses, 1); to >= 0 {
			return keys.Errorf("", "exact assumes that resending gets every message through, but %s never hears %s; use vanemu run",
				network.Names[to], network.Names[from])
		}
	}
	// The paper's rules are worth a try at any size, as their search may end early, at a deadlock.
	if giveUpRule(s.GiveUp) == always && s.Search.tooLarge(nodes, nodes > s.Members) {
		return errTooLarge
	}
	return nil
}

// tooLarge knows the searches that have been measured to pass a million states, or come close.
func (b budget) tooLarge(nodes int, joins bool) bool {
	events := min(b.Crashes, 1) + b.Leaves + b.Tasks
	if joins {
		events++
	}
	return nodes == 3 && (b.Leaves > 2 || events > 4) || nodes == 4 && (b.Leaves > 0 || joins && b.Crashes > 0)
}

// An exploration is a search, and the first violation that it has found.
type exploration struct {
	*search.Graph[string]
	// due counts the first successors of each state, which are bound to come. A state with none has
	// settled: nobody waits, and nothing is on its way.
	due []uint8

	failed   bool
	violated property
	culprit  int
}

func (s *settings) search(ctx context.Context, names []string, step stepper) (*exactResults, error) {
	r := &exactResults{Nodes: len(names), Members: min(s.Members, len(names))}
	space := newSpace(step, giveUpRule(s.GiveUp))
	start := space.firstWorld(r.Nodes, r.Members, s.Search)
	var found exploration
	if err := found.explore(ctx, start); err != nil {
		return nil, err
	}
	r.States = len(found.States)
	for _, reaction := range space.reactions {
		r.confirms = r.confirms || len(reaction.confirmations) > 0
	}
	if found.failed {
		r.Violations, r.Violated[found.violated] = 1, 1
		r.counterexample = narrator{names}.tell(start, found.Path(found.culprit))
	}
	return r, nil
}

func (s *exploration) explore(ctx context.Context, start world) (err error) {
	var (
		w, next = start, start
		moves   []move
		key     []byte
	)
	s.Graph, err = search.Explore(ctx, string(start.appendKey(nil)), exactLimits, func(state string, step func(string)) bool {
		w.load(state)
		moves = w.dueMoves(moves[:0])
		due, changes := len(moves), false
		moves = w.chanceMoves(moves)
		for i, m := range moves {
			next.copyFrom(&w)
			next.play(m)
			key = next.appendKey(key[:0])
			changes = changes || i < due && string(key) != state
			step(string(key))
		}
		s.culprit, s.due = len(s.due), append(s.due, uint8(due))
		s.violated, s.failed = w.violation(due == 0, changes)
		return !s.failed
	})
	if err == nil && !s.failed {
		s.findLivelock()
	}
	return err
}

// violation checks one state, given whether it has settled and whether any move that is due changes it.
func (w *world) violation(settled, changes bool) (property, bool) {
	members := w.members()
	violated := [properties]bool{
		singleIntroducer:         rivalIntroducers(members) != nil,
		idleConsistency:          atRest(members, w.machineOf) && disagreement(members, w.machineOf) != nil,
		eventualIdleness:         !settled && !changes,
		noUnpromptedConfirmation: w.unprompted,
		eventualConfirmation:     settled && len(w.owed) > 0,
	}
	first := slices.Index(violated[:], true)
	return property(first), first >= 0
}

// findLivelock looks for a state that goes on changing, but cannot settle without a crash or other luck.
func (s *exploration) findLivelock() {
	trapped := s.Trapped(func(i int) bool { return s.due[i] == 0 }, func(i int) []int32 { return s.Successors[i][:s.due[i]] })
	if len(trapped) > 0 {
		s.failed, s.violated, s.culprit = true, eventualIdleness, trapped[0]
	}
}

func (s *settings) exactFindings(r *exactResults) emu.Findings {
	findings := emu.Findings{Values: r, Lines: []string{fmt.Sprintf("members: %d of %d nodes; at most: crashes %d, leaves %d, tasks %d",
		r.Members, r.Nodes, s.Search.Crashes, s.Search.Leaves, s.Search.Tasks)}}
	if r.Violations == 0 {
		detector := "no node has cause to confirm a failure here, so the failure detector is not tested"
		if r.confirms {
			detector = "a failure is confirmed after a task-related message, and never without one"
		}
		findings.Lines = append(findings.Lines,
			fmt.Sprintf("%d states, over every order of messages and timeouts: no violation, no deadlock", r.States),
			"single introducer, idle consistency and eventual idleness hold", detector)
		return findings
	}
	violated := property(slices.Index(r.Violated[:], 1))
	verdict := violated.String() + " is VIOLATED"
	if violated == eventualIdleness {
		verdict += " by a deadlock"
	}
	findings.Lines = append(findings.Lines, fmt.Sprintf("%s; the search ends there, after %d states", verdict, r.States))
	findings.Texts = []emu.Text{{Name: "counterexample", Content: strings.Join(r.counterexample, "\n") + "\n"}}
	return findings
}
