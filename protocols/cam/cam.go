package cam

import (
	"encoding/binary"
	"fmt"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/words"
)

type settings struct {
	Bytes        int `key:"bytes" min:"1" max:"2296" doc:"Payload size, with the security and network headers. On 802.11p the MAC adds 38 bytes."`
	LowFrequency int `key:"low_frequency_bytes" min:"0" max:"2295" doc:"Further bytes of a CAM that holds the low-frequency container, as one does at most every 500 ms."`
}

// New returns the default settings of the table [protocols.cam].
func New() emu.Model { return &settings{Bytes: 300} }

func (s *settings) Check() error {
	if s.Bytes+s.LowFrequency > emu.MaxPayload {
		return keys.Errorf("low_frequency_bytes", "and bytes together must be at most %d", emu.MaxPayload)
	}
	return nil
}

// service is what all the agents of a run share.
type service struct {
	*settings
	buffer []byte
	// measuring only gates the counts.
	measuring                      func() bool
	generated, byChange, intervals int64
	bytes                          int64
	// checks is the sum of the intervals, in units of checkPeriod.
	checks int64
}

func (s *settings) Start(sim *emu.Sim) error {
	if checkPeriod%sim.Step != 0 {
		sim.Warnf("protocols.cam looks at a vehicle's movement every %v, and with step = %v it sees jumps, which distort its intervals", checkPeriod, sim.Step)
	}
	shared := &service{settings: s, buffer: make([]byte, emu.MaxPayload), measuring: sim.Measuring}
	sim.Deploy(emu.Protocol{
		Name: "cam",
		NewAgent: func(node *emu.Node) emu.Agent {
			a := &agent{service: shared, node: node}
			node.Every(checkPeriod, a.check)
			return a
		},
		Findings: shared.findings,
	})
	return nil
}

func (s *service) count(d decision, size int) {
	s.generated++
	s.bytes += int64(size)
	if d.trigger == byChange {
		s.byChange++
	}
	if d.trigger != byStart {
		s.intervals++
		s.checks += int64(d.elapsed / checkPeriod)
	}
}

func (s *service) findings() emu.Findings {
	values := struct {
		Generated    int64    `json:"generated"`
		MeanInterval *float64 `json:"mean_interval_s"`
		MeanBytes    *float64 `json:"mean_bytes"`
		ByChange     *float64 `json:"triggered_by_change"`
	}{s.generated, emu.Ratio(s.checks, s.intervals*int64(time.Second/checkPeriod)), emu.Ratio(s.bytes, s.generated), emu.Ratio(s.byChange, s.generated)}
	line := words.Count(s.generated, "CAM")
	if s.intervals > 0 {
		line += fmt.Sprintf(" of %.0f bytes, on average %.0f ms apart; %s triggered by a change of position, speed or heading",
			*values.MeanBytes, 1000**values.MeanInterval, words.Percent(*values.ByChange, 0))
	}
	return emu.Findings{Values: values, Lines: []string{line}}
}

// A message is the start of a payload, little-endian.
type message struct {
	Kind     byte
	Sequence uint32
	Pose     emu.Pose
}

type agent struct {
	*service
	node      *emu.Node
	generator generator
	sequence  uint32
}

func (a *agent) check() {
	pose := a.node.Pose()
	d := a.generator.check(pose, a.node.SendInterval())
	if d.trigger == notDue {
		return
	}
	size := a.Bytes
	if d.lowFrequency {
		size += a.LowFrequency
	}
	_, _ = binary.Encode(a.buffer, binary.LittleEndian, message{'C', a.sequence, pose}) // it fits
	a.node.Broadcast(a.buffer[:size])
	a.sequence++
	if a.measuring() {
		a.count(d, size)
	}
}

func (*agent) Receive(emu.NodeID, []byte) {}
