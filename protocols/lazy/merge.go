package lazy

import (
	"maps"
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
)

// This file merges the parts of a group that has split, which the paper leaves as future work. A member that has
// confirmed a failure cannot tell a crash from a split, so for a while it broadcasts probes that name its group.
// A member that hears a probe of another part joins that part, as a newcomer, if the sender's address is above all
// of its own part's. The highest member therefore never moves, and some group always remains.

type mergeSettings struct {
	Probe    emu.Time `key:"probe" min:"0s" max:"1h" doc:"Time between two probes for members that were removed as failed. With 0 the parts of a split group never merge, as in the paper."`
	ProbeFor emu.Time `key:"probe_for" above:"0s" max:"8760h" doc:"How long after a removal the probes go on. A split that lasts longer is final."`
}

var defaultMerge = mergeSettings{ProbeFor: 5 * time.Minute}

// A prober is one agent's search for the members that it has lost.
type prober struct {
	// lost holds the time until which each address is looked for.
	lost  map[emu.NodeID]emu.Time
	timer *emu.Timer
}

// lookFor starts the probes, or goes on with them.
func (a *agent) lookFor(lost peers, firstAfter emu.Time) {
	if a.Merge.Probe == 0 {
		return
	}
	if a.prober.timer == nil {
		a.prober = prober{map[emu.NodeID]emu.Time{}, a.node.NewTimer(a.probe)}
	}
	for _, p := range lost {
		a.prober.lost[p.id()] = a.node.Now() + a.Merge.ProbeFor
	}
	a.prober.timer.Reset(firstAfter)
}

func (a *agent) probe() {
	group := a.trusted().with(a.self)
	maps.DeleteFunc(a.prober.lost, func(id emu.NodeID, until emu.Time) bool {
		return a.node.Now() > until || !a.state.isMember() || slices.ContainsFunc(group, func(p peer) bool { return p.id() == id })
	})
	if len(a.prober.lost) == 0 {
		return
	}
	if a.state == idle {
		a.transmit(nobody, packet{message: message{kind: probe, peers: group}}, false)
	}
	a.prober.timer.Reset(a.Merge.Probe)
}

func (a *agent) onProbe(from peer, theirs peers) {
	if a.state != idle || a.Merge.Probe == 0 || !theirs.has(from) {
		return
	}
	if theirs.has(a.self) {
		// One prober a part is enough. The extra half keeps this node quiet until the next of the other's is overdue.
		if from > a.self && len(a.prober.lost) > 0 {
			a.prober.timer.Reset(a.Merge.Probe * 3 / 2)
		}
		return
	}
	switch highest := slices.Max(a.trusted().without(theirs...).with(a.self)); {
	case from > highest:
		a.handle(event{cause: askToMove})
		a.handle(event{cause: askToJoin, peer: from})
	case highest == a.self:
		// This part may not have noticed the split yet. To it, a probe says what an unlisted message would.
		for _, p := range a.trusted().within(theirs) {
			a.handle(event{received, p, message{kind: unlisted}})
		}
		a.lookFor(theirs, a.Resend+a.upTo(a.Resend))
	default:
		// It is for the highest to answer, so find out if that one has failed unnoticed.
		a.send(highest, message{kind: check})
	}
}
