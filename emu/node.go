package emu

import (
	"fmt"
	"math/rand/v2"
	"strconv"
)

// A Node is all that an Agent may know and do: one protocol's access to its own vehicle.
type Node struct {
	agent   Agent
	sim     *Sim
	vehicle *Vehicle
	random  *rand.Rand
	port    uint8
	tx      txControl
	stopped bool
}

// ID returns the node's own address.
func (n *Node) ID() NodeID { return n.vehicle.ID }

// Name returns the user's name for the vehicle.
func (n *Node) Name() string { return n.vehicle.Name }

// Pose returns the vehicle's own position, heading and speed.
func (n *Node) Pose() Pose { return n.vehicle.Pose }

// Body returns the vehicle's own kind and size.
func (n *Node) Body() Body { return n.vehicle.Body }

// Map returns the road map, which must not be changed.
func (n *Node) Map() *Map { return &n.sim.Map }

// Rand returns the random stream of this protocol on this vehicle.
func (n *Node) Rand() *rand.Rand {
	if n.random == nil {
		purpose := "protocols." + n.sim.protocols[n.port].Name + "/" + strconv.Itoa(n.vehicle.visits)
		n.random = n.sim.Stream(purpose, n.vehicle.Name)
	}
	return n.random
}

// Agent returns the same vehicle's agent of a protocol that was deployed earlier, or nil.
func (n *Node) Agent(protocol string) Agent { return n.sim.Agent(n.vehicle, protocol) }

// Broadcast sends the payload to whoever can hear it. The caller may reuse the payload at once.
func (n *Node) Broadcast(payload []byte) { n.Unicast(NoNode, payload) }

// Unicast sends the payload to one node. The 802.11p MAC retries it, but it may still be lost.
func (n *Node) Unicast(to NodeID, payload []byte) {
	s := n.sim
	switch {
	case len(payload) > MaxPayload:
		s.Fail(fmt.Errorf("protocol %s sent %d bytes; a frame holds at most %d", s.protocols[n.port].Name, len(payload), MaxPayload))
	case s.channel != nil && !n.stopped && n.vehicle.OnAir() && s.now < s.Duration:
		s.channel.Send(Frame{
			From: n.vehicle, To: to, Port: n.port, Payload: payload,
			Priority: n.tx.priority, PowerDBm: n.tx.powerDBm, Mbps: n.tx.rateMbps,
		})
	}
}
