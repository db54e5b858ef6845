package lazy

import (
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
)

const name = "lazy"

type settings struct {
	Members      int           `key:"members" min:"1" max:"284" doc:"How many of the nodes present at time 0 start as the group. The others ask to join."`
	JoinInterval emu.Time      `key:"join_interval" min:"0s" max:"1h" doc:"Time from one first node's asking to join to the next one's; 0 makes them compete. A node that enters later asks after one interval."`
	Leaves       []departure   `key:"leaves" doc:"Members that leave the group in good order."`
	TaskRate     float64       `key:"tasks_per_s" min:"0" max:"100" doc:"Mean rate at which each member sends a task message to a random other one. Only a message reveals a failure."`
	Helpers      int           `key:"helpers" min:"1" max:"100" doc:"Members that are asked to ping a suspect: the paper's A."`
	GiveUp       string        `key:"give_up" oneof:"lower-id as-written own-vote" doc:"When a contender yields to a higher one: always, or as in the paper only without a majority of its list, or of its list and itself. The last two can deadlock."`
	Resend       emu.Time      `key:"resend" min:"1ms" max:"1h" doc:"Time after which an unacknowledged message is sent again."`
	AckTimeout   emu.Time      `key:"ack_timeout" min:"1ms" max:"1h" doc:"Time without an acknowledgement after which the receiver becomes a suspect."`
	WaitTimeout  emu.Time      `key:"wait_timeout" min:"10ms" max:"1h" doc:"The paper's join, inform and informed timeouts: a node that has waited this long yields, or checks on those it waits for."`
	Deadline     *emu.Time     `key:"deadline" above:"0s" max:"8760h" default:"ten times the two timeouts together" doc:"For the checker only: the longest that a member may stay busy, or take to confirm a failure after a task message."`
	Heartbeat    emu.Time      `key:"heartbeat" min:"1ms" max:"1h" doc:"For the report only: the period of the LGMS heartbeats whose cost is shown for comparison."`
	Merge        mergeSettings `key:"merge" doc:"Merging the parts of a group after a split has healed."`
	Search       budget        `key:"exact" doc:"What may happen, at any moment and to any node, in the exhaustive search."`
}

type departure struct {
	Node string   `key:"node" default:"required" doc:"The node's id."`
	At   emu.Time `key:"at" min:"0s" doc:"When it asks to leave."`
}

// New returns the default settings of the table [protocols.lazy].
func New() emu.Model {
	return &settings{
		Members: 1, JoinInterval: time.Second, Helpers: 3, GiveUp: string(always),
		Resend: 50 * time.Millisecond, AckTimeout: time.Second, WaitTimeout: 2 * time.Second, Heartbeat: time.Second,
		Merge: defaultMerge, Search: budget{Crashes: 1, Leaves: 1, Tasks: 1},
	}
}

func (d *departure) Check() error {
	if d.Node == "" {
		return keys.Errorf("node", "a leave needs the id of a node")
	}
	return nil
}

func (s *settings) Check() error {
	if s.Resend > s.AckTimeout {
		return keys.Errorf("resend", "must be at most ack_timeout, which is %v", s.AckTimeout)
	}
	return nil
}

func (s *settings) deadline() emu.Time {
	if s.Deadline != nil {
		return *s.Deadline
	}
	return 10 * (s.AckTimeout + s.WaitTimeout)
}

// service is what all the agents of a run share. They only tell the checker, and never ask it.
type service struct {
	*settings
	stepper stepper
	checker *checker
	payload []byte
}

func (s *settings) Start(sim *emu.Sim) error {
	if s.Merge.Probe == 0 && s.Merge != defaultMerge {
		sim.Warnf("protocols.lazy.merge.probe_for has no effect until merge.probe is set")
	}
	s.deploy(sim, (*machine).step)
	return nil
}

func (s *settings) deploy(sim *emu.Sim, step stepper) {
	c := newChecker(s, sim)
	r := &roster{service: &service{settings: s, stepper: step, checker: c}}
	sim.Deploy(emu.Protocol{Name: name, NewAgent: r.newAgent, Stopped: c.onStop, Annotate: c.annotate, Findings: c.findings})
	sim.At(0, emu.PhaseFault, func() { r.start(sim) })
	for i, leave := range s.Leaves {
		sim.At(leave.At, emu.PhaseAgent, func() {
			if a := agentOn(sim, sim.Named(leave.Node)); a != nil {
				a.handle(event{cause: askToLeave})
			} else {
				sim.Warnf("protocols.lazy.leaves.%d did not happen: no node %q runs the protocol at %v", i, leave.Node, leave.At)
			}
		})
	}
}

func agentOn(sim *emu.Sim, v *emu.Vehicle) *agent {
	if v == nil {
		return nil
	}
	a, _ := sim.Agent(v, name).(*agent)
	return a
}
