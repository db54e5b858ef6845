package slmp

import (
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/protocols/internal/roads"
)

const name = "slmp"

type settings struct {
	Round           emu.Time `key:"round" min:"1ms" max:"1h" doc:"Length of a round, in which each node sends at most one message."`
	Timeout         emu.Time `key:"timeout" above:"0s" doc:"How long a leader and a follower wait for each other. It is rounded down to whole rounds, and must be at least one."`
	Topic           string   `key:"topic" oneof:"random direction road junction" doc:"What makes nodes one group: a draw among the topics, the compass quarter they drive towards, their road and direction, or the nearest junction."`
	Topics          int      `key:"topics" min:"1" max:"1000000" doc:"Number of random topics. The mean size of a group is the number of nodes divided by this."`
	Order           string   `key:"order" oneof:"oldest newest id random front tallest" doc:"Which of two leaders prevails: the one that started first or last, the lower address, a random rank, the one further ahead, or the taller."`
	Variant         string   `key:"variant" oneof:"corrected listing" doc:"listing follows the paper's Listing 2 literally: a follower switches as soon as it hears a better node, which is unsound."`
	Range           *float64 `key:"range_m" min:"0" max:"1e8" default:"the radio's nominal range, or at most 100 among buildings" doc:"For the checker only: a view is complete in range if it holds every node of its topic this near its leader. 0 is the nominal range, among buildings too."`
	FormationRounds int      `key:"formation_rounds" min:"1" max:"1000" doc:"For the checker only: a topic counts as formed in time if it has a perfect view after at most this many rounds."`
}

// New returns the default settings of the table [protocols.slmp].
func New() emu.Model {
	return &settings{
		Round: 100 * time.Millisecond, Timeout: time.Second, Topic: "random", Topics: 1,
		Order: "oldest", Variant: "corrected", FormationRounds: 10,
	}
}

func (s *settings) Check() error {
	if s.Timeout < s.Round || s.Timeout/s.Round > maxAge {
		return keys.Errorf("timeout", "must be from 1 to %d rounds, and a round is %v", maxAge, s.Round)
	}
	return nil
}

func (s *settings) rules() rules {
	return rules{timeout: int(s.Timeout / s.Round), switchAtOnce: s.Variant == "listing"}
}

func (s *settings) Start(sim *emu.Sim) error {
	if s.Topic == "junction" && len(sim.Map.Junctions) == 0 {
		return keys.Errorf("topic", "the map has no junction; use the intersection model or a road network")
	}
	c := newChecker(s, sim)
	shared := &service{settings: s, onLate: c.countLate, onView: c.onView}
	if s.Topic == "road" {
		if shared.roads = roads.New(&sim.Map); shared.roads == nil {
			return keys.Errorf("topic", "the map has no road; give map.roads, or use topic = \"direction\"")
		}
	}
	if s.Topic != "random" && s.Topics != 1 {
		sim.Warnf("protocols.slmp.topics has no effect unless topic is \"random\"")
	}
	sim.Deploy(emu.Protocol{Name: name, NewAgent: shared.newAgent, Annotate: c.annotate, Findings: c.findings})
	sim.Every(s.Round, emu.PhaseObserve, c.judgeRound)
	return nil
}
