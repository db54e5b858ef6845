package traci

// The versions of the protocol that the client speaks: those of SUMO 1.2, 1.19 and 1.23 onwards. By SUMO's page
// "TraCI API Versions", 21 changed some units and 22 removed some calls. Neither touches a variable below.
const (
	OldestVersion = 20
	NewestVersion = 22
)

// A Domain is a kind of object. Its number is the low half of the commands that concern it.
type Domain byte

// The domains.
const (
	TrafficLight Domain = 0x02
	Vehicle      Domain = 0x04
	Simulation   Domain = 0x0b
	Person       Domain = 0x0e
)

// A Variable is one property of an object.
type Variable byte

// The variables, in metres, seconds and degrees.
const (
	IDList          Variable = 0x00
	SignalState     Variable = 0x20
	Collisions      Variable = 0x23
	DepartedPersons Variable = 0x25
	Speed           Variable = 0x40
	// Position is the middle of the front bumper, and Angle a compass bearing.
	Position       Variable = 0x42
	Angle          Variable = 0x43
	Length         Variable = 0x44
	Accel          Variable = 0x46
	Decel          Variable = 0x47
	VehicleClass   Variable = 0x49
	Width          Variable = 0x4d
	LaneID         Variable = 0x51
	RouteID        Variable = 0x53
	RouteEdges     Variable = 0x54
	LanePosition   Variable = 0x56
	Time           Variable = 0x66
	RouteIndex     Variable = 0x69
	Departed       Variable = 0x74
	TeleportsBegun Variable = 0x76
	StepLength     Variable = 0x7b
	CollidingCount Variable = 0x80
	TimeLoss       Variable = 0x8c
	Height         Variable = 0xbc
	// RiddenVehicle names the vehicle that carries a person.
	RiddenVehicle Variable = 0xc3

	changeLane Variable = 0x13
)

// Invalid is the number that SUMO gives for what it does not know, such as the position of a teleporting vehicle.
const Invalid = -1 << 30

const (
	commandVersion = 0x00
	commandStep    = 0x02
	commandClose   = 0x7f
	// These three take a Domain as their low half. An answer's number is its command's plus answerOffset.
	commandGet       = 0xa0
	commandSet       = 0xc0
	commandSubscribe = 0xd0
	answerOffset     = 0x10

	statusOK = 0x00

	typePosition   = 0x01
	typeByte       = 0x08
	typeInt        = 0x09
	typeDouble     = 0x0b
	typeString     = 0x0c
	typeStringList = 0x0e
	typeCompound   = 0x0f
)
