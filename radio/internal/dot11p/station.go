package dot11p

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

const never = emu.Time(math.MaxInt64)

const (
	slot = 13 * time.Microsecond
	sifs = 32 * time.Microsecond
	// eifsPenalty is what EIFS adds to AIFS: the time that an ACK at the lowest rate would need.
	eifsPenalty = sifs + 88*time.Microsecond
)

// A category holds the EDCA parameters of one access category outside a BSS.
type category struct {
	cwMin, cwMax int32
	aifs         emu.Time
}

// categories are in the order in which they win an internal collision.
var categories = [...]category{{3, 7, sifs + 2*slot}, {7, 15, sifs + 3*slot}, {15, 1023, sifs + 6*slot}, {15, 1023, sifs + 9*slot}}

var categoryOf = [...]int{emu.Voice: 0, emu.Video: 1, emu.BestEffort: 2, emu.Background: 3}

// A packet is a message in a queue.
type packet struct {
	emu.Frame
	queuedAt emu.Time
	sequence uint32
	// attempts counts its transmissions, and failures also the internal collisions that it lost.
	attempts, failures int
	// handed says that the addressee has it already, so that a further copy is a duplicate.
	handed bool
}

// A queue is one access category of one station. Its backoff needs no timer: slots are left to wait from the
// time countFrom or, if that is later, from an AIFS after the medium turned idle.
type queue struct {
	packets   []*packet
	countFrom emu.Time
	cw, slots int32
	*category
}

// A station is one node's MAC.
type station struct {
	channel *Channel
	node    roster.Node
	vehicle *emu.Vehicle
	// usualDBm is its radio's power, which holds for as long as the vehicle's own TxPowerDBm stays givenDBm, or NaN for none.
	usualDBm, givenDBm float64
	// gate is nil without congestion control.
	gate   *gate
	random rand.PCG
	queues [len(categories)]queue
	// active is the queue whose first packet is on the air or waits for its ACK.
	active *queue
	// navUntil is the end of a wait for an ACK, the station's own or one that it has overheard is due.
	navUntil emu.Time
	// accessAt is when it will send if the medium stays idle. Events for other times are stale.
	accessAt emu.Time
	onAccess func()
	sequence uint32
	off      bool
	exchange
}

func newStation(c *Channel, node roster.Node, powerDBm float64) *station {
	v := c.roster.Vehicles[node]
	s := &station{channel: c, node: node, vehicle: v, usualDBm: powerDBm, givenDBm: math.NaN(), accessAt: never}
	if v.TxPowerDBm != nil {
		s.givenDBm = *v.TxPowerDBm
	}
	if c.dcc != nil {
		s.gate = newGate(s, c.dcc)
	}
	seeds := c.roster.Stream(v)
	s.random.Seed(seeds.Uint64(), seeds.Uint64())
	s.onAccess = s.access
	for i := range s.queues {
		s.queues[i] = queue{category: &categories[i], cw: categories[i].cwMin}
		s.backOff(&s.queues[i])
	}
	s.watch()
	return s
}

func (s *station) now() emu.Time       { return s.channel.sim.Now() }
func (s *station) receiver() *receiver { return &s.channel.receivers[s.node] }

func (s *station) switchOff() {
	for i := range s.queues {
		q := &s.queues[i]
		for _, p := range q.packets {
			// A broadcast that has begun is sent to its end.
			if p.attempts == 0 || p.To != emu.NoNode {
				s.channel.count(&s.channel.counts.Drops.OffAir)
			}
		}
		q.packets = nil
	}
	if s.gate != nil {
		s.gate.switchOff()
	}
	s.off, s.accessAt = true, never
}

// powerDBm returns the power for a frame: what its agent asked for, or else the vehicle's as it is now.
func (s *station) powerDBm(frame *emu.Frame) float64 {
	switch own := s.vehicle.TxPowerDBm; {
	case frame.PowerDBm != nil:
		return *frame.PowerDBm
	case own != nil && *own != s.givenDBm:
		return *own
	case own == nil && !math.IsNaN(s.givenDBm):
		return s.channel.Radio(s.vehicle).PowerDBm
	}
	return s.usualDBm
}

// send takes a message from an agent.
func (s *station) send(frame emu.Frame) {
	c := s.channel
	var p *packet
	if last := len(c.sparePackets) - 1; last >= 0 {
		p, c.sparePackets = c.sparePackets[last], c.sparePackets[:last]
	} else {
		p = &packet{}
	}
	frame.Payload = append(p.Payload[:0], frame.Payload...)
	*p = packet{Frame: frame, queuedAt: s.now()}
	if s.gate != nil {
		s.gate.hold(p)
	} else {
		s.enqueue(p)
	}
}

func (s *station) enqueue(p *packet) {
	c, q := s.channel, &s.queues[categoryOf[p.Priority]]
	s.expire(q)
	if len(q.packets) >= c.settings.QueueFrames {
		c.count(&c.counts.Drops.Full)
		c.sparePackets = append(c.sparePackets, p)
		return
	}
	if len(q.packets) == 0 {
		s.wake(q)
	}
	q.packets = append(q.packets, p)
	s.plan()
}

func (s *station) hasPackets() bool {
	return slices.ContainsFunc(s.queues[:], func(q queue) bool { return len(q.packets) > 0 })
}

// openGate lets congestion control pass on the next message, once the MAC may have none left.
func (s *station) openGate() {
	if s.gate != nil {
		s.gate.release()
	}
}

// wake prepares an empty queue for a packet. What is left of its last backoff stands. If nothing is, it draws
// another on a busy medium, and on an idle one it waits only for the next slot boundary.
func (s *station) wake(q *queue) {
	now, idle := s.now(), !s.receiver().is(busy)
	if idle {
		s.countDown(q)
	}
	switch start := s.idleFrom() + q.aifs; {
	case q.slots > 0:
	case !idle || now < s.navUntil && s.active == nil:
		s.backOff(q)
	case now > start:
		q.countFrom = start + ((now-start)/slot+1)*slot
	}
}

// expire drops the packets that have waited too long, other than one whose exchange is under way.
func (s *station) expire(q *queue) {
	c, first := s.channel, int(bit(q == s.active))
	for len(q.packets) > first && s.now()-q.packets[first].queuedAt > c.settings.QueueLifetime {
		c.count(&c.counts.Drops.Expired)
		s.remove(q, first)
	}
}

func (s *station) remove(q *queue, i int) {
	s.channel.sparePackets = append(s.channel.sparePackets, q.packets[i])
	// A long queue must not be moved up for each packet, and a short one must keep its array.
	const short = 16
	if len(q.packets) <= short {
		q.packets = slices.Delete(q.packets, i, i+1)
	} else {
		q.packets[i] = q.packets[0]
		q.packets = q.packets[1:]
	}
}

func (s *station) backOff(q *queue) {
	// Every window is one less than a power of two.
	q.slots, q.countFrom = int32(s.random.Uint64())&q.cw, s.now()
}

// idleFrom returns the time from which the AIFS runs.
func (s *station) idleFrom() emu.Time {
	return max(s.receiver().idleAt, s.navUntil)
}

func (s *station) backoffStart(q *queue) emu.Time { return max(q.countFrom, s.idleFrom()+q.aifs) }
func (s *station) backoffEnd(q *queue) emu.Time   { return s.backoffStart(q) + emu.Time(q.slots)*slot }

// countDown takes off the slots that have gone by on a medium that has been idle until now.
// EDCA counts a slot at its start, the first at the end of the AIFS.
func (s *station) countDown(q *queue) {
	if start := s.backoffStart(q); q.slots > 0 && start <= s.now() {
		passed := min((s.now()-start)/slot+1, emu.Time(q.slots))
		q.slots, q.countFrom = q.slots-int32(passed), start+passed*slot
	}
}

// freeze stops the backoffs, as the medium turns busy.
func (s *station) freeze() {
	for i := range s.queues {
		s.countDown(&s.queues[i])
	}
	s.accessAt = never
	s.watch()
}

// watch asks to be told when the medium changes, for as long as any queue has a packet or a backoff.
func (s *station) watch() {
	pending := 0
	for i := range s.queues {
		pending |= len(s.queues[i].packets) | int(s.queues[i].slots)
	}
	r := s.receiver()
	r.state = r.state&^watched | watched*bit(pending != 0)
}

// plan schedules the next transmission, if the medium is idle.
func (s *station) plan() {
	s.watch()
	if s.receiver().is(busy) || s.active != nil {
		return
	}
	next := never
	for i := range s.queues {
		if q := &s.queues[i]; len(q.packets) > 0 {
			next = min(next, max(s.backoffEnd(q), s.now()))
		}
	}
	if next != s.accessAt && next != never {
		s.channel.sim.At(next, emu.PhaseRadio, s.onAccess)
	}
	s.accessAt = next
}

// access sends from the highest of the queues whose backoff ends now. The others have collided with it.
func (s *station) access() {
	if s.now() != s.accessAt {
		return
	}
	var due [len(categories)]*queue
	count := 0
	for i := range s.queues {
		q := &s.queues[i]
		if s.expire(q); len(q.packets) > 0 && s.backoffEnd(q) <= s.now() {
			due[count] = q
			count++
		}
	}
	if count == 0 {
		s.accessAt = never
		s.plan()
		s.openGate()
		return
	}
	s.freeze()
	s.transmit(due[0])
	for _, q := range due[1:count] {
		s.fail(q)
	}
}

func (s *station) transmit(q *queue) {
	p := q.packets[0]
	if p.attempts++; p.attempts == 1 {
		p.sequence = s.sequence
		s.sequence++
	} else {
		s.channel.count(&s.channel.counts.Unicast.Retries)
	}
	s.active = q
	if f := s.channel.startTx(s, p.Frame, p); s.gate != nil {
		s.gate.shut(f.End - f.Start)
	}
}

// finish ends the active packet's exchange well, and starts the backoff that follows every transmission.
func (s *station) finish() {
	if s.off {
		return
	}
	q := s.active
	s.remove(q, 0)
	s.active, q.cw = nil, q.cwMin
	s.backOff(q)
	s.plan()
	s.openGate()
}

// fail doubles a queue's window after its first packet has collided, or gives that packet up.
func (s *station) fail(q *queue) {
	c, p := s.channel, q.packets[0]
	q.cw = min(2*q.cw+1, q.cwMax)
	if p.failures++; p.To != emu.NoNode && p.failures >= c.settings.MaxAttempts {
		c.count(&c.counts.Unicast.Failed)
		s.remove(q, 0)
		q.cw = q.cwMin
	}
	s.backOff(q)
}
