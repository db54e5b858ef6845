package gossip

import (
	"encoding/binary"

	"github.com/vanemu/vanemu/emu"
)

type kind uint8

const (
	ping kind = iota
	ack
	pingRequest
	join
	welcome
	kinds
)

const (
	tag         = 'G'
	headerBytes = 14
	itemBytes   = 9
	// itemsPerMessage is the most news that rides on a probe, and itemsPerFrame the longest list.
	itemsPerMessage = 6
	itemsPerFrame   = (emu.MaxPayload - headerBytes) / itemBytes
)

type message struct {
	kind        kind
	incarnation uint32
	// target is the node that is probed, and asker the one that wants to know.
	target, asker emu.NodeID
	news          []item
}

func (m *message) appendTo(payload []byte) []byte {
	order := binary.LittleEndian
	payload = order.AppendUint32(append(payload, tag, byte(m.kind)), m.incarnation)
	payload = order.AppendUint32(order.AppendUint32(payload, uint32(m.target)), uint32(m.asker))
	for _, it := range m.news {
		payload = order.AppendUint32(order.AppendUint32(append(payload, byte(it.state)), uint32(it.id)), it.incarnation)
	}
	return payload
}

func decode(payload []byte) (m message, wellFormed bool) {
	if len(payload) < headerBytes || (len(payload)-headerBytes)%itemBytes != 0 || payload[0] != tag || kind(payload[1]) >= kinds {
		return m, false
	}
	order := binary.LittleEndian
	m.kind, m.incarnation = kind(payload[1]), order.Uint32(payload[2:])
	m.target, m.asker = emu.NodeID(order.Uint32(payload[6:])), emu.NodeID(order.Uint32(payload[10:]))
	for body := payload[headerBytes:]; len(body) > 0; body = body[itemBytes:] {
		it := item{emu.NodeID(order.Uint32(body[1:])), order.Uint32(body[5:]), state(body[0])}
		if it.id == emu.NoNode || it.state > dead {
			return m, false
		}
		m.news = append(m.news, it)
	}
	return m, m.kind >= join || m.target != emu.NoNode && m.asker != emu.NoNode
}
