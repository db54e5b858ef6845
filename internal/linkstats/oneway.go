package linkstats

import "github.com/vanemu/vanemu/emu/geom"

// A Cause says why one direction of a link delivers less than the other.
type Cause string

// The causes.
const (
	Interference Cause = "interference"
	Power        Cause = "power"
	Receiver     Cause = "receiver"
	HalfDuplex   Cause = "half_duplex"
	// Model is a loss formula that is not reciprocal, and so no effect of the world.
	Model   Cause = "model"
	Channel Cause = "channel"
	Other   Cause = "other"
)

// Causes lists them all.
var Causes = [...]Cause{Interference, Power, Receiver, HalfDuplex, Model, Channel, Other}

// Label returns the cause in a reader's words.
func (c Cause) Label() string {
	switch c {
	case Interference:
		return "interference at one end"
	case Power:
		return "unequal power"
	case Receiver:
		return "unequal receivers"
	case HalfDuplex:
		return "one end is busy sending"
	case Model:
		return "a model that is not reciprocal"
	case Channel:
		return "an abstract channel or a fault"
	}
	return "other causes"
}

// A OneWayLink is a pair of nodes whose two directions differ by more than chance. From to To is the better one.
// Times are in seconds. A number that is not known is NaN.
type OneWayLink struct {
	From, To string
	// Ratio and ReverseRatio are the delivery ratios over the whole run.
	Ratio, ReverseRatio float64
	Cause               Cause
	// The spell from Since to Until holds most of the difference.
	Since, Until                  float64
	SpellRatio, ReverseSpellRatio float64
	// At is an instant at which the difference was greatest. The places are those of that instant.
	At                        float64
	FromPlace, ToPlace        geom.Point
	PowerDBm, ReversePowerDBm float64
	// Interferer is the node that most often drowned the reverse direction. Its name is empty if none stands out.
	Interferer Interferer
}

// An Interferer is a node whose frames collide with those of a link, at that link's receiver.
type Interferer struct {
	Name  string
	Place geom.Point
	// Share is of the link's collisions, those in which this was the strongest other frame.
	Share float64
	// Heard is the share of its frames that the link's sender received. Near 0 it is a hidden terminal.
	Heard float64
}
