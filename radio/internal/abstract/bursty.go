package abstract

import (
	"math"
	"math/rand/v2"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/radio/internal/roster"
	"github.com/vanemu/vanemu/radio/internal/tally"
)

type bursty struct {
	Loss     float64 `key:"loss" min:"0" max:"1" doc:"Share of frames that a link loses in the long run."`
	Burst    float64 `key:"burst_frames" min:"1" max:"1e9" doc:"Mean number of frames for which a link stays in its bad state."`
	GoodLoss float64 `key:"good_loss" min:"0" max:"1" doc:"Loss probability in the good state."`
	BadLoss  float64 `key:"bad_loss" min:"0" max:"1" doc:"Loss probability in the bad state."`
	common
}

// NewBursty returns the default settings of the channel on which each link is a Gilbert-Elliott chain.
func NewBursty() emu.Model {
	return &bursty{Loss: defaultLoss, Burst: 10, BadLoss: 1, common: defaults()}
}

func (s *bursty) badShare() float64 { return (s.Loss - s.GoodLoss) / (s.BadLoss - s.GoodLoss) }

func (s *bursty) Check() error {
	const rounding = 1e-9
	switch bad := s.badShare(); {
	case s.BadLoss <= s.GoodLoss:
		return keys.Errorf("bad_loss", "must be above good_loss, which is %g", s.GoodLoss)
	case bad < 0 || bad > 1:
		return keys.Errorf("loss", "must lie between good_loss and bad_loss, %g and %g", s.GoodLoss, s.BadLoss)
	case bad < 1 && s.Burst < bad/(1-bad)-rounding:
		least := math.Ceil(100*bad/(1-bad)-rounding) / 100
		return keys.Errorf("burst_frames", "must be at least %g for a loss of %g, since a good spell lasts a frame or more", least, s.Loss)
	}
	return nil
}

func (s *bursty) Start(sim *emu.Sim) error {
	c := &chains{bursty: s, startBad: s.badShare(), turnBad: 1, stayBad: 1, links: map[*emu.Vehicle]map[int]chainState{}}
	if c.startBad < 1 {
		c.turnBad, c.stayBad = c.startBad/(1-c.startBad)/s.Burst, 1-1/s.Burst
	}
	sim.OnLeave(func(v *emu.Vehicle) { delete(c.links, v) })
	channel := s.open(sim, c)
	channel.tally.SetVarianceInflation(c.varianceInflation())
	sim.SetChannel(channel)
	return nil
}

// chains holds the state of every link. A link takes one step for each frame that is offered to it.
type chains struct {
	*bursty
	startBad, turnBad, stayBad float64
	// links is keyed by the receiver's slot, so that it does not grow as vehicles come and go.
	links map[*emu.Vehicle]map[int]chainState
}

// varianceInflation is the long-run variance of a link's losses over that of independent ones: 1 + 2·s·λ/(1 - λ).
// The state's autocorrelation is λ = P(stay bad) - P(turn bad), and it explains a share s of a loss's variance.
func (c *chains) varianceInflation() float64 {
	stateVariance := c.startBad * (1 - c.startBad) * (c.BadLoss - c.GoodLoss) * (c.BadLoss - c.GoodLoss)
	if stateVariance <= 0 {
		return 1
	}
	lambda := c.stayBad - c.turnBad
	return 1 + 2*stateVariance/(c.Loss*(1-c.Loss))*lambda/(1-lambda)
}

type chainState struct {
	to  emu.NodeID
	bad bool
}

func (c *chains) lose(f *tally.Frame, nodes *roster.Roster, random *rand.PCG) {
	from := nodes.Vehicles[f.From]
	links := c.links[from]
	if links == nil {
		links = map[int]chainState{}
		c.links[from] = links
	}
	for i, code := range f.Codes {
		if code.Fate() != emu.Delivered {
			continue
		}
		to := nodes.Vehicles[f.To[i]]
		before, chance := links[to.Slot], c.turnBad
		if before.to != to.ID {
			chance = c.startBad
		} else if before.bad {
			chance = c.stayBad
		}
		after, loss := chainState{to.ID, uniform(random) < chance}, c.GoodLoss
		if after != before {
			links[to.Slot] = after
		}
		if after.bad {
			loss = c.BadLoss
		}
		f.Codes[i] = code.With(fateIf(uniform(random) < loss))
	}
}
