package realtime

import (
	"errors"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/words"
)

// UDPName is the protocol's table, and its name in the results.
const UDPName = "udp"

// backlog is how many datagrams may wait for the run, from all ports together.
const backlog = 4096

// readBufferBytes is asked of the system for each port, to hold a burst until it is read. Linux grants at most
// net.core.rmem_max.
const readBufferBytes = 4 << 20

// UDP is the table [protocols.udp].
type UDP struct {
	Bridges []bridgeSettings `key:"bridges" doc:"The nodes that programs outside send and receive through."`
}

type bridgeSettings struct {
	Node    string `key:"node" default:"required" doc:"The node's name."`
	Listen  *int   `key:"listen" min:"1" max:"65535" default:"none" doc:"The node broadcasts each datagram that is sent to this port on 127.0.0.1."`
	Deliver *int   `key:"deliver" min:"1" max:"65535" default:"none" doc:"What the node receives from other bridges goes to this port on 127.0.0.1."`
}

// NewUDP returns the default settings.
func NewUDP() emu.Model { return &UDP{} }

// Check refuses bridges that clash.
func (u *UDP) Check() error {
	if len(u.Bridges) == 0 {
		return keys.Errorf("bridges", `needs at least one, such as [{ node = "1", listen = 5001, deliver = 6001 }]`)
	}
	nodes, listening := map[string]bool{}, map[int]bool{}
	for i, b := range u.Bridges {
		switch {
		case b.Node == "" || b.Listen == nil && b.Deliver == nil:
			return keys.Errorf(bridgeKey(i), "needs a node, and a listen port, a deliver port or both")
		case nodes[b.Node]:
			return keys.Errorf(bridgeKey(i)+".node", "an earlier bridge is also for node %q", b.Node)
		case b.Listen != nil && listening[*b.Listen]:
			return keys.Errorf(bridgeKey(i)+".listen", "an earlier bridge also listens on port %d", *b.Listen)
		case b.Listen != nil:
			listening[*b.Listen] = true
		}
		nodes[b.Node] = true
	}
	for i, b := range u.Bridges {
		if b.Deliver != nil && listening[*b.Deliver] {
			return keys.Errorf(bridgeKey(i)+".deliver", "a bridge listens on port %d, so datagrams could go round for ever", *b.Deliver)
		}
	}
	return nil
}

func bridgeKey(i int) string { return "bridges." + strconv.Itoa(i) }

// Start does nothing, since a scenario is only data. It takes Open to open a port.
func (*UDP) Start(*emu.Sim) error { return nil }

// Open returns the model that opens the ports, for a run that the pacer paces.
func (u *UDP) Open(pacer *Pacer) emu.Model {
	return &gateway{settings: u, pacer: pacer, byNode: map[string]*bridge{}, arrivals: make(chan datagram, backlog)}
}

// A gateway is all the bridges of a run.
type gateway struct {
	settings *UDP
	pacer    *Pacer
	sim      *emu.Sim
	byNode   map[string]*bridge
	arrivals chan datagram
	readers  sync.WaitGroup

	sent, delivered, tooLong, noNode, undelivered, unread int64
	overflowed                                            atomic.Int64
}

// A bridge is the agent on one node.
type bridge struct {
	bridgeSettings
	gateway *gateway
	socket  *net.UDPConn
	// node is nil while the vehicle is not running.
	node    *emu.Node
	started bool
}

type datagram struct {
	bridge  *bridge
	payload []byte
	at      time.Time
}

func loopback(port int) netip.AddrPort {
	return netip.AddrPortFrom(netip.AddrFrom4([4]byte{127, 0, 0, 1}), uint16(port))
}

func (g *gateway) Start(sim *emu.Sim) error {
	g.sim = sim
	sim.OnEnd(g.close)
	// Those that only deliver come last, so that the free ports that they get are not wanted for listening.
	for _, listens := range []bool{true, false} {
		for i, settings := range g.settings.Bridges {
			if listens != (settings.Listen != nil) {
				continue
			}
			if err := g.open(settings); err != nil {
				return keys.Errorf(bridgeKey(i)+".listen", "cannot be opened: %v", err)
			}
		}
	}
	g.pacer.onTick = append(g.pacer.onTick, g.takeArrivals)
	sim.Deploy(emu.Protocol{
		Name: UDPName,
		NewAgent: func(node *emu.Node) emu.Agent {
			b := g.byNode[node.Name()]
			if b == nil {
				return nil
			}
			b.node, b.started = node, true
			return b
		},
		Stopped:  func(v *emu.Vehicle) { g.byNode[v.Name].node = nil },
		Findings: g.findings,
	})
	return nil
}

func (g *gateway) open(settings bridgeSettings) error {
	port := 0
	if settings.Listen != nil {
		port = *settings.Listen
	}
	socket, err := net.ListenUDP("udp4", net.UDPAddrFromAddrPort(loopback(port)))
	if err != nil {
		return err
	}
	b := &bridge{bridgeSettings: settings, gateway: g, socket: socket}
	g.byNode[settings.Node] = b
	if settings.Listen != nil {
		_ = socket.SetReadBuffer(readBufferBytes) // a system that refuses keeps its default
		g.readers.Go(b.read)
	}
	return nil
}

func (g *gateway) close() {
	for _, b := range g.byNode {
		if b.Listen != nil {
			g.unread += kernelDrops(b.socket)
		}
		_ = b.socket.Close() // a datagram socket holds nothing back
	}
	g.readers.Wait()
}

// read runs beside the run, until the socket is closed.
func (b *bridge) read() {
	buffer := make([]byte, 1<<16)
	for {
		n, err := b.socket.Read(buffer)
		if errors.Is(err, net.ErrClosed) {
			return
		} else if err != nil {
			continue // Windows reports here that nobody took an earlier delivery
		}
		select {
		case b.gateway.arrivals <- datagram{b, slices.Clone(buffer[:min(n, emu.MaxPayload+1)]), b.gateway.pacer.now()}:
		default:
			b.gateway.overflowed.Add(1)
		}
	}
}

// takeArrivals sends each datagram at the time of the run at which it came, or within this tick if the run is behind.
func (g *gateway) takeArrivals(tickEnd emu.Time) {
	for range len(g.arrivals) {
		d := <-g.arrivals
		g.sim.At(min(max(d.at.Sub(g.pacer.began), g.sim.Now()), tickEnd), emu.PhaseAgent, func() { g.send(d) })
	}
}

func (g *gateway) send(d datagram) {
	switch {
	case len(d.payload) > emu.MaxPayload:
		g.tooLong++
	case d.bridge.node == nil:
		g.noNode++
	default:
		d.bridge.node.Broadcast(d.payload)
		if g.sim.Measuring() {
			g.sent++
		}
	}
}

func (b *bridge) Receive(_ emu.NodeID, payload []byte) {
	if b.Deliver == nil {
		return
	}
	if _, err := b.socket.WriteToUDPAddrPort(payload, loopback(*b.Deliver)); err != nil {
		b.gateway.undelivered++
	} else if b.gateway.sim.Measuring() {
		b.gateway.delivered++
	}
}

func (g *gateway) findings() emu.Findings {
	for i, settings := range g.settings.Bridges {
		if !g.byNode[settings.Node].started {
			g.sim.Warnf("protocols.udp.%s has no effect: no node named %q ran the protocol", bridgeKey(i), settings.Node)
		}
	}
	var dropped int64
	drop := func(count int64, why string) {
		if dropped += count; count > 0 {
			g.sim.Warnf("protocols.udp dropped %s %s", words.Count(count, "datagram"), why)
		}
	}
	drop(g.tooLong, fmt.Sprintf("of over %d bytes, which is all that a frame holds", emu.MaxPayload))
	drop(g.noNode, "for a node that was not in the run at the time")
	drop(g.overflowed.Load(), "that came faster than the run could take them")
	drop(g.unread, "that overflowed the system's receive buffer; send more slowly, or raise net.core.rmem_max")
	drop(g.undelivered, "that the system would not deliver")
	return emu.Findings{
		Values: map[string]int64{"sent": g.sent, "delivered": g.delivered, "dropped": dropped},
		Lines:  []string{fmt.Sprintf("%s broadcast, %d delivered to ports, %d dropped", words.Count(g.sent, "datagram"), g.delivered, dropped)},
	}
}
