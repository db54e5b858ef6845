package program

import (
	"encoding/base64"
	"encoding/json"
	"math"
	"slices"
	"strconv"

	"github.com/vanemu/vanemu/emu"
)

// A peer is a vehicle as the wire knows it, whether or not it runs the program.
type peer struct {
	id   emu.NodeID
	name string
	// quoted is the name as JSON.
	quoted []byte
	// agent is the latest that the program has had on this vehicle, and starts counts them.
	agent  *agent
	starts int
}

func (s *session) meet(v *emu.Vehicle) {
	quoted, _ := json.Marshal(v.Name) // a string cannot fail, but bytes that are not UTF-8 change
	var name string
	_ = json.Unmarshal(quoted, &name)
	if s.peers[name] == nil {
		s.peers[name] = &peer{name: name, quoted: quoted}
	}
	s.peers[name].id, s.byID[v.ID] = v.ID, s.peers[name]
}

// An agent passes one node's events on to the program.
type agent struct {
	session *session
	peer    *peer
	node    *emu.Node
	stopped bool
	status  emu.Status
	timers  map[string]*timerSet

	// Poses change once a step and events come far more often, so the text is kept.
	pose     emu.Pose
	poseText []byte
}

func (s *session) newAgent(node *emu.Node) emu.Agent {
	p := s.byID[node.ID()]
	if p.agent != nil && slices.Contains(s.batchNodes, p) {
		// The answer to the earlier agent's events must not reach this one.
		s.flush()
	}
	a := &agent{session: s, peer: p, node: node}
	p.agent = a
	p.starts++
	// 53 bits are what every JSON reader holds exactly.
	seed := s.sim.Stream("protocols."+s.name+"/seed/"+strconv.Itoa(p.starts), node.Name()).Int64N(1 << 53)
	fields, _ := json.Marshal(struct { // sizes are finite
		ID   emu.NodeID `json:"id"`
		Seed int64      `json:"seed"`
		wireBody
		Braking float64 `json:"braking_mps2"`
	}{node.ID(), seed, wireBody(node.Body()), node.Braking()})
	a.end(emu.PhaseMove, append(append(a.begin("start"), ','), fields[1:len(fields)-1]...))
	return a
}

func (s *session) stopped(v *emu.Vehicle) {
	a := s.byID[v.ID].agent
	a.stopped, a.timers = true, nil
	a.end(emu.PhaseMove, a.begin("stop"))
}

func (a *agent) Receive(from emu.NodeID, payload []byte) {
	text := append(append(a.begin("receive"), `,"from":`...), a.session.byID[from].quoted...)
	text = base64.StdEncoding.AppendEncode(append(text, `,"payload":"`...), payload)
	rssi, known := a.node.RSSI()
	if !known {
		rssi = math.NaN()
	}
	a.end(emu.PhaseRadio, appendNumber(append(text, `","rssi_dbm":`...), rssi))
}

func (a *agent) Status() emu.Status { return a.status }

// timerDue reports a timer, with the round's number if it is one of a round.
func (a *agent) timerDue(kind, tag string, round *int64) {
	text := append(append(a.begin(kind), `,"tag":`...), tag...)
	if round != nil {
		text = strconv.AppendInt(append(text, `,"round":`...), *round, 10)
	}
	a.end(emu.PhaseAgent, text)
}

// begin returns the batch with the fields that every event has. Events are written by hand because encoding/json
// would take most of the time of a run.
func (a *agent) begin(kind string) []byte {
	text, now := a.session.batch, a.session.sim.Now()
	if len(text) == 0 {
		text = append(strconv.AppendInt(append(text, `{"t_ns":`...), int64(now), 10), `,"events":[`...)
	} else {
		text = append(text, ',')
	}
	text = append(append(append(append(text, `{"type":"`...), kind...), `","node":`...), a.peer.quoted...)
	if pose := a.node.Pose(); pose != a.pose || a.poseText == nil {
		a.pose, a.poseText = pose, appendPose(a.poseText[:0], pose)
	}
	text = append(text, a.poseText...)
	if own := a.node.Now(); own != now {
		text = strconv.AppendInt(append(text, `,"clock_ns":`...), int64(own), 10)
	}
	return text
}

func (a *agent) end(phase emu.Phase, text []byte) {
	s := a.session
	s.batch, s.batchNodes = append(text, '}'), append(s.batchNodes, a.peer)
	s.queued(phase)
}

func appendPose(text []byte, pose emu.Pose) []byte {
	text = appendNumber(append(text, `,"x":`...), pose.Position.X)
	text = appendNumber(append(text, `,"y":`...), pose.Position.Y)
	text = appendNumber(append(text, `,"heading_rad":`...), pose.Heading)
	return appendNumber(append(text, `,"speed_mps":`...), pose.Speed)
}

// appendNumber writes the shortest text that reads back as the same float, or null if there is none.
func appendNumber(text []byte, x float64) []byte {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return append(text, "null"...)
	}
	return strconv.AppendFloat(text, x, 'g', -1, 64)
}
