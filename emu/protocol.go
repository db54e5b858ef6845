package emu

import (
	"errors"
	"math"
)

// A Protocol is what a protocol's Model deploys on every equipped vehicle.
type Protocol struct {
	// Name is the scenario table's name, and the results' name under "protocols".
	Name string
	// NewAgent starts the protocol on one vehicle, or returns nil if the vehicle takes no part.
	// It may set timers and send.
	NewAgent func(node *Node) Agent
	// Annotate, if set, lets a checker add the truth to an agent's Status: its Stale, Missing and Unsafe fields.
	Annotate func(v *Vehicle, status *Status)
	// Stopped, if set, tells a checker that the agent on a vehicle has stopped, by a crash or by leaving.
	Stopped func(v *Vehicle)
	// Findings, if set, reports after the run.
	Findings func() Findings
	// Measures names what the agents pass to Node.Measure, so that the results hold each even if it has no sample.
	Measures []string

	measures map[string]*measure
}

// An Agent is a protocol's code on one vehicle.
type Agent interface {
	// Receive takes a frame from a peer. The payload is valid only during the call, and must not be changed.
	Receive(from NodeID, payload []byte)
}

// A Reporter is an Agent whose state shows in pictures.
type Reporter interface {
	Agent
	// Status returns what the agent believes now. It must not change the agent.
	Status() Status
}

// A Status is an agent's state, in terms that pictures can draw for any protocol.
type Status struct {
	// Role is a word for the state, such as "listening".
	Role string
	// Leader is the node that this one follows, its own ID if it leads, or NoNode.
	Leader NodeID
	// View lists the members of its group as it knows them.
	View []NodeID
	// Light is the traffic light that it believes it has.
	Light Light
	// Detail is a short text for a reader who picks this node. It should change seldom.
	Detail string

	// Stale lists those in View that should not be, and Missing those that should be and are not.
	Stale, Missing []NodeID
	// Unsafe marks a node that is part of a safety violation now, such as one of two leaders.
	Unsafe bool
}

// Deploy adds a protocol to the run. Protocols share each vehicle's radio, and start in the order of deployment.
func (s *Sim) Deploy(p Protocol) {
	if len(s.protocols) > math.MaxUint8 || p.NewAgent == nil {
		s.Fail(errors.New("protocol " + p.Name + " needs a NewAgent function, and a run holds at most 256 protocols"))
		return
	}
	s.protocols = append(s.protocols, p)
	if p.Findings != nil {
		s.Publish("protocols."+p.Name, p.Findings)
	}
	for _, name := range p.Measures {
		s.Fail(s.Measure(p.Name, name, math.NaN()))
	}
}

func (s *Sim) protocol(name string) *Protocol {
	for port := range s.protocols {
		if s.protocols[port].Name == name {
			return &s.protocols[port]
		}
	}
	return nil
}

// Protocols returns those deployed; a protocol's index is its port.
func (s *Sim) Protocols() []Protocol { return s.protocols }

// Agent returns the named protocol's agent on a vehicle, or nil if none is running.
func (s *Sim) Agent(v *Vehicle, protocol string) Agent {
	for port, node := range v.nodes {
		if s.protocols[port].Name == protocol {
			return node.agent
		}
	}
	return nil
}

// Status returns the annotated state of the named protocol's agent on a vehicle, if it reports one.
func (s *Sim) Status(v *Vehicle, protocol string) (Status, bool) {
	reporter, reports := s.Agent(v, protocol).(Reporter)
	if !reports {
		return Status{}, false
	}
	status := reporter.Status()
	for _, p := range s.protocols {
		if p.Name == protocol && p.Annotate != nil {
			p.Annotate(v, &status)
		}
	}
	return status, true
}

// Crash stops a vehicle's agents and radio without warning. The vehicle itself drives on.
func (s *Sim) Crash(v *Vehicle) {
	s.stopAgents(v)
	v.crashed = true
}

// Restart gives a crashed vehicle new agents, which remember nothing.
func (s *Sim) Restart(v *Vehicle) {
	if !v.crashed {
		return
	}
	v.crashed = false
	v.visits++
	if v.Running() {
		s.startAgents(v)
	}
}

func (s *Sim) startAgents(v *Vehicle) {
	if v.OnAir() {
		s.setOnAir(v, true)
	}
	v.agents = v.firstAgent[:0]
	for port, p := range s.protocols {
		node := &Node{sim: s, vehicle: v, port: uint8(port)}
		v.nodes = append(v.nodes, node)
		node.agent = p.NewAgent(node)
		if v.agents = append(v.agents, node.agent); node.agent == nil {
			v.agents[port] = bystander{}
		}
	}
}

func (s *Sim) stopAgents(v *Vehicle) {
	for port, node := range v.nodes {
		node.stopped = true
		if stopped := s.protocols[port].Stopped; stopped != nil && node.agent != nil {
			stopped(v)
		}
	}
	v.nodes, v.agents, v.firstAgent = nil, nil, [1]Agent{}
	if v.OnAir() {
		s.setOnAir(v, false)
	}
}
