package agreement

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/vanemu/vanemu/protocols/internal/election"
)

const adaptive = "adaptive"

// fixedCriteria are those among which an adaptive node picks.
var fixedCriteria = [...]election.Criterion{election.Optimistic, election.ModeratelyPessimistic, election.Pessimistic}

// firstPick is the moderately pessimistic criterion, which the thesis advises when the loss is not known.
const firstPick = 1

type adaptiveSettings struct {
	Window    int     `key:"window" min:"1" max:"65535" doc:"Instances over which a node averages the loss."`
	AbortCost float64 `key:"abort_cost" min:"0" max:"100" doc:"How bad it is that all abort, where a disagreement counts 1. The thesis counts only disagreement."`
	Share     bool    `key:"share" doc:"Nodes tell each other their estimates and picks, so that they change criterion together."`
	Assume    string  `key:"assume" oneof:"independent all-or-none" doc:"The kind of loss for which a node looks up the best criterion."`
}

var defaultAdaptive = adaptiveSettings{Window: 200, Share: true, Assume: "independent"}

// An opinion is what a node thinks of the channel, and goes in each of its frames.
type opinion struct {
	loss float32
	// instances is the weight of the estimate.
	instances uint16
	pick      uint8
	// switches orders the picks of a group, as a Lamport clock does: the one made last prevails.
	switches uint32
}

const opinionBytes = 4 + 2 + 1 + 4

func (o opinion) appendTo(data []byte) []byte {
	order := binary.LittleEndian
	data = order.AppendUint16(order.AppendUint32(data, math.Float32bits(o.loss)), o.instances)
	return order.AppendUint32(append(data, o.pick), o.switches)
}

func parseOpinion(data []byte) (o opinion, wellFormed bool) {
	if len(data) < opinionBytes {
		return o, false
	}
	order := binary.LittleEndian
	o = opinion{math.Float32frombits(order.Uint32(data)), order.Uint16(data[4:]), data[6], order.Uint32(data[7:])}
	return o, o.loss >= 0 && o.loss <= 1 && int(o.pick) < len(fixedCriteria)
}

// An adapter is one node's estimate of the loss, and its pick of a criterion. It has no clock and no radio.
type adapter struct {
	opinion
	window int
	// heard are the opinions that came in this instance.
	heard []opinion
}

// choose returns the criterion for the next instance, given each one's expected cost at a loss.
func (a *adapter) choose(costsAt func(loss float64) costs) election.Criterion {
	// Nodes that hold different criteria disagree far more than under either, so a switch must be worth it.
	const leastRelativeGain, leastGain = 0.03, 1e-4
	if a.instances > 0 {
		expected := costsAt(float64(a.loss))
		if best := slices.Min(expected[:]); best < (1-leastRelativeGain)*expected[a.pick]-leastGain {
			a.pick = uint8(slices.Index(expected[:], best))
			a.switches++
		}
	}
	return fixedCriteria[a.pick]
}

// learn ends an instance in which the node received some of the frames that it expected. The estimate is pooled
// with those heard, and then moves by (sample - estimate) / k, where k counts the instances up to the window.
func (a *adapter) learn(received, expected int) {
	weight := float64(a.instances)
	sum := weight * float64(a.loss)
	for _, o := range a.heard {
		sum, weight = sum+float64(o.instances)*float64(o.loss), weight+float64(o.instances)
		a.instances = max(a.instances, o.instances)
		if cmp.Or(cmp.Compare(o.switches, a.switches), cmp.Compare(o.pick, a.pick)) > 0 {
			a.pick, a.switches = o.pick, o.switches
		}
	}
	a.heard = a.heard[:0]
	loss := sum / max(weight, 1)
	if expected > 0 {
		a.instances = uint16(min(int(a.instances)+1, a.window))
		loss += (1 - float64(received)/float64(expected) - loss) / float64(a.instances)
	}
	a.loss = float32(min(max(loss, 0), 1))
}
