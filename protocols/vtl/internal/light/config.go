package light

import "github.com/vanemu/vanemu/protocols/internal/election"

// A Round is a time on the shared clock, or a span of it.
type Round = int64

// MaxLegs is the most legs that a junction can have.
const MaxLegs = 16

// Legs is a set of a junction's legs, one bit each.
type Legs uint16

// Only returns the set of one leg.
func Only(leg int) Legs { return 1 << leg }

// Has reports whether the set holds a leg.
func (l Legs) Has(leg int) bool { return l&Only(leg) != 0 }

// A Rank says who wins an election. Its value is its name in a scenario.
type Rank string

// The ranks.
const (
	HighestID Rank = "id"
	Nearest   Rank = "nearest"
	Farthest  Rank = "farthest"
	Fastest   Rank = "fastest"
	WorstView Rank = "worst-view"
)

// A Policy says which phase goes next. Its value is its name in a scenario.
type Policy string

// The policies.
const (
	LongestQueue Policy = "longest-queue"
	FixedOrder   Policy = "fixed-order"
	// BusiestFirst and Timetable go by the junction's stored flows (section 7.1 of the thesis).
	BusiestFirst Policy = "busiest-first"
	Timetable    Policy = "timetable"
	// OwnOrder is the want of a shared policy: each leader ranks the phases in its own way.
	OwnOrder Policy = "own-order"
)

// TwoElections says what a newcomer does on hearing two (section 7.2). Its value is its name in a scenario.
type TwoElections string

// The answers to two elections.
const (
	AbortBoth   TwoElections = "abort"
	JoinFirst   TwoElections = "join"
	IgnoreOther TwoElections = "ignore"
)

// A Config is what all the vehicles of a run share.
type Config struct {
	Rule election.Rule
	Rank Rank
	// Exhaustive makes a newcomer listen to the end before it joins an election.
	Exhaustive   bool
	TwoElections TwoElections
	// LastJoinRound is the last round of an election, counted from 1, in which a newcomer joins it.
	LastJoinRound Round
	Policy        Policy
	// ServeSilent makes room for vehicles that are seen and not heard.
	ServeSilent bool
	// IgnoreRivals keeps a leader leading when it hears another.
	IgnoreRivals bool
	// Near is the distance from the line, in metres, within which a vehicle calls an election or takes over.
	Near float64
	// Extension is how many seconds from the line a vehicle keeps a green going.
	Extension float64
	// HandoverTries counts the offers to a successor; with 0 a leader never hands over.
	HandoverTries int
	// FallbackAfter counts the failed elections before an all-way stop; with 0 there is none.
	FallbackAfter int

	Beacon, Listen, Lease, Yellow, AllRed, ControlPeriod, Patience Round
}

// A Junction is what the map says.
type Junction struct {
	ID uint32
	// Phases are the sets of legs that get a green together.
	Phases []Legs
	// Flows holds the usual flow on each phase's busiest leg, in any unit.
	Flows    []float64
	LegNames []string
}

// A Position is where a vehicle stands toward the junction, as it knows that itself and tells others.
type Position struct {
	Leg int
	// Distance to the stop line is in metres, by GPS, and Speed in m/s. The rest comes from the vehicle's sensors.
	Distance, Speed float64
	// Front says that nobody is between it and the line, and AtLine that it stands there.
	Front, AtLine bool
	// Committed says that it is too close to stop, Crossing that it is in the junction, and Gone that it has left it.
	Committed, Crossing, Gone bool
}

func (p Position) approaching() bool { return !p.Crossing && !p.Gone }

// A Sight is an oracle's account of the junction.
type Sight struct {
	// Voters counts the cluster leaders and the vehicles still crossing, the asker included.
	Voters int
	// Inside holds the legs by which the other vehicles in the junction came.
	Inside Legs
	// Committed holds the legs on which another vehicle is too close to stop.
	Committed Legs
	// Closing holds those on which one would be by the time that its driver had reacted.
	Closing Legs
	// Fronts holds the other cluster leaders that are in sight, nearest first. It is valid until the next look.
	Fronts []Position
}

// An Oracle is asked only when the answer matters.
type Oracle func() Sight
