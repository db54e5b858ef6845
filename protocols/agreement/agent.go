package agreement

import (
	"encoding/binary"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/protocols/internal/election"
	"github.com/vanemu/vanemu/protocols/internal/outcome"
)

const (
	frameTag = 'A'
	// opinionTag is that of a frame that has an adaptive node's opinion after its header.
	opinionTag  = 'a'
	headerBytes = 1 + 4
)

// An invitation is all that the experiment tells a node about an instance.
type invitation struct {
	rule election.Rule
	self election.Candidate
	zone zone
	// oracle is the node's estimate of the number of nodes, or 0 if it must sense it.
	oracle int
}

// A part is one node's share in one instance, and the record of it.
type part struct {
	invitation
	instance uint32
	machine  *election.Machine
	// rounds has one entry for each round begun.
	rounds   []roundRecord
	decision election.Decision
	// opinion is an adaptive node's, as the instance began.
	opinion opinion
	// over says that the node has decided, or stopped.
	over bool
}

type roundRecord struct {
	heard []emu.NodeID
	// after is what the node knew when the round had ended; its view is nil until then.
	after election.Message
}

// A host is the experiment, as far as an agent may deal with it.
type host interface {
	// onBoundary says that a node's clock has reached the start of an instance.
	onBoundary(instance int64)
	// onFrame only counts.
	onFrame(inRound bool)
}

type agent struct {
	node     *emu.Node
	settings *settings
	host     host
	// firstRound and round are by the node's own clock.
	firstRound, round int64
	// current is the instance under way, and last the one before. Either is nil if the node has no part in it.
	current, last *part
	// waiting are the instances that faster clocks have begun, and this node's has not.
	waiting []*part
	// costs is nil unless the criterion is adaptive.
	costs    *costTable
	adapter  adapter
	buffer   []byte
	received election.Message
}

func newAgent(node *emu.Node, s *settings, h host, costs *costTable) *agent {
	first := int64((node.Now() + s.Round - 1) / s.Round)
	a := &agent{node: node, settings: s, host: h, firstRound: first, round: first, costs: costs}
	a.adapter = adapter{opinion: opinion{pick: firstPick}, window: s.Adaptive.Window}
	if rounds := int64(s.Rounds); first%rounds == 0 {
		node.After(emu.Time(first)*s.Round-node.Now(), func() { h.onBoundary(first / rounds) })
	}
	node.EveryRound(s.Round, a.send, a.endRound)
	return a
}

// join gives the node a part in an instance, and returns the record that it will keep of that.
func (a *agent) join(instance int64, invited invitation) *part {
	p := &part{
		invitation: invited, instance: uint32(instance), machine: election.New(invited.rule, invited.self, 1),
		rounds:   make([]roundRecord, 1, invited.rule.Rounds),
		decision: election.Decision{Reason: "it left or crashed"},
	}
	a.waiting = append(a.waiting, p)
	a.begin()
	return p
}

// begin takes up the next part, if the node's clock has reached it.
func (a *agent) begin() {
	if a.current != nil || len(a.waiting) == 0 || a.waiting[0].instance != uint32(a.round/int64(a.settings.Rounds)) {
		return
	}
	p := a.waiting[0]
	a.current, a.waiting = p, slices.Delete(a.waiting, 0, 1)
	if a.costs != nil {
		nodes := a.askOracle(p.invitation)
		p.rule.Criterion = a.adapter.choose(func(loss float64) costs { return a.costs.at(nodes, loss) })
		p.machine, p.opinion = election.New(p.rule, p.self, 1), a.adapter.opinion
	}
}

func (a *agent) stop() {
	for _, p := range append(a.waiting, a.current) {
		if p != nil {
			p.over = true
		}
	}
}

func (a *agent) send(int64) {
	p := a.current
	if p == nil {
		return
	}
	header := binary.LittleEndian.AppendUint32(append(a.buffer[:0], frameTag), p.instance)
	if a.costs != nil && a.settings.Adaptive.Share {
		header[0] = opinionTag
		header = p.opinion.appendTo(header)
	}
	a.buffer = p.machine.Message().Append(header)
	a.node.Broadcast(a.buffer)
}

// Receive implements emu.Agent. A frame that comes before or after its round is as good as lost.
func (a *agent) Receive(from emu.NodeID, payload []byte) {
	p := a.current
	if p == nil || len(payload) < headerBytes || payload[0] != frameTag && payload[0] != opinionTag {
		return
	}
	body := payload[headerBytes:]
	theirs, hasOpinion := parseOpinion(body)
	if hasOpinion = hasOpinion && payload[0] == opinionTag; hasOpinion {
		body = body[opinionBytes:]
	}
	if !a.received.Parse(body) {
		return
	}
	inRound := binary.LittleEndian.Uint32(payload[1:]) == p.instance && p.machine.Receive(from, a.received)
	if a.host.onFrame(inRound); !inRound {
		return
	}
	round := &p.rounds[len(p.rounds)-1]
	round.heard = append(round.heard, from)
	if hasOpinion {
		a.adapter.heard = append(a.adapter.heard, theirs)
	}
}

func (a *agent) endRound(round int64) {
	a.round = round + 1
	p := a.current
	if p != nil {
		p.machine.EndRound()
		p.rounds[len(p.rounds)-1].after = p.machine.Message()
		if p.machine.Done() {
			a.decide(p)
		} else {
			p.rounds = append(p.rounds, roundRecord{})
		}
	}
	if rounds := int64(a.settings.Rounds); a.round%rounds == 0 {
		a.current, a.last = nil, p
		a.begin()
		a.host.onBoundary(a.round / rounds)
	}
}

func (a *agent) decide(p *part) {
	p.oracle = a.askOracle(p.invitation)
	p.decision, p.over = p.machine.Decide(p.oracle), true
	if a.costs == nil {
		return
	}
	// The node expects a frame a round from each peer that its oracle counts, or that it has found beyond those.
	received, peers := 0, max(p.oracle, len(p.decision.View))-1
	for _, round := range p.rounds {
		received, peers = received+len(round.heard), max(peers, len(round.heard))
	}
	a.adapter.learn(received, peers*len(p.rounds))
}

// askOracle returns the value that was given, or else counts the vehicles that the node sees in the zone.
// Sensors cannot tell who is equipped.
func (a *agent) askOracle(invited invitation) int {
	if invited.oracle > 0 {
		return invited.oracle
	}
	count := 1
	for _, seen := range a.node.Look(a.settings.SensorRange) {
		if invited.zone.holds(seen.Position) {
			count++
		}
	}
	return min(count, invited.zone.capacity)
}

// Status implements emu.Reporter. A decision stands until the next one replaces it.
func (a *agent) Status() emu.Status {
	switch {
	case a.last == nil && a.current == nil:
		return emu.Status{Role: "idle"}
	case a.last == nil:
		return emu.Status{Role: "electing", View: slices.Clone(a.current.machine.Message().View)}
	}
	decision := a.last.decision
	status := emu.Status{Role: "follower", Leader: decision.Leader, View: slices.Clone(decision.View)}
	switch {
	case decision.Aborted():
		status.Role, status.Detail = "aborted", decision.Reason
	case a.settings.goal() == outcome.Group:
		status.Role, status.Leader = "member", emu.NoNode
	case decision.Leader == a.node.ID():
		status.Role = "leader"
	}
	return status
}
