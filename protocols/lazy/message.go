package lazy

import (
	"encoding/binary"

	"github.com/vanemu/vanemu/emu"
)

type kind uint8

const (
	// List consistency.
	joinRequest   kind = iota // the joiner
	handlerUpdate             // the member that the request was forwarded to
	joinFail
	inform // the round's joiners
	informAck
	finish
	operation   // the new group
	groupStruct // the new group
	operationAck
	unlisted

	// Sent after a timeout, to learn by their acknowledgement whether a peer is still there.
	joinCheck
	check // those that the sender holds to have failed

	task

	// Failure detection.
	assist // the suspect
	ping
	pong
	foundAlive  // the suspect
	foundSilent // the suspect

	// Below the protocol, and counted apart.
	linkAck
	seek
	offer // the seeker
	probe // the sender's group

	kinds
)

var kindNames = [kinds]string{
	"join-request", "handler-update", "join-fail", "inform", "inform-ack", "finish", "operation", "group-structure",
	"operation-ack", "unlisted", "join-check", "check", "task", "assist", "ping", "pong", "found-alive", "found-silent",
	"link-ack", "seek", "offer", "probe",
}

func (k kind) String() string { return kindNames[k] }

// changesList reports whether the message belongs to the list consistency algorithm.
func (k kind) changesList() bool { return k <= unlisted }

// taskRelated reports whether a missing acknowledgement makes the receiver a suspect.
func (k kind) taskRelated() bool { return k <= task }

func (k kind) isCheck() bool { return k == joinCheck || k == check }

// essential reports whether a round cannot end without the message. The others are repeated after a timeout.
func (k kind) essential() bool { return k >= inform && k <= operationAck }

func (k kind) namesOnePeer() bool {
	return k == joinRequest || k == handlerUpdate || k == assist || k == foundAlive || k == foundSilent || k == offer
}

type message struct {
	kind kind
	// round is the contender's count of its rounds: with its address, the paper's informId.
	round uint32
	// peers means what the comment on the kind says.
	peers peers
}

const (
	tag         = 'L'
	headerBytes = 24
	peerBytes   = 8
	// maxGroup is the most members whose list fits one frame.
	maxGroup = (emu.MaxPayload - headerBytes) / peerBytes
)

// A packet is a message as it goes on the air. The two addresses are the frame's.
type packet struct {
	message
	fromLife, toLife uint32
	// No packet with a sequence number below floor will be sent to this receiver again.
	sequence, floor uint32
	// chain counts the list messages that led to this one, for the report alone.
	chain uint16
}

func (p *packet) appendTo(payload []byte) []byte {
	order := binary.LittleEndian
	payload = order.AppendUint16(append(payload, tag, byte(p.kind)), p.chain)
	for _, field := range [...]uint32{p.fromLife, p.toLife, p.sequence, p.floor, p.round} {
		payload = order.AppendUint32(payload, field)
	}
	for _, named := range p.peers {
		payload = order.AppendUint64(payload, uint64(named))
	}
	return payload
}

func decode(payload []byte) (p packet, wellFormed bool) {
	if len(payload) < headerBytes || (len(payload)-headerBytes)%peerBytes != 0 || payload[0] != tag || kind(payload[1]) >= kinds {
		return p, false
	}
	order := binary.LittleEndian
	p.kind, p.chain = kind(payload[1]), order.Uint16(payload[2:])
	for i, field := range [...]*uint32{&p.fromLife, &p.toLife, &p.sequence, &p.floor, &p.round} {
		*field = order.Uint32(payload[4+4*i:])
	}
	previous := nobody
	for body := payload[headerBytes:]; len(body) > 0; body = body[peerBytes:] {
		named := peer(order.Uint64(body))
		if named <= previous || named.id() == emu.NoNode {
			return p, false
		}
		p.peers, previous = append(p.peers, named), named
	}
	return p, len(p.peers) == 1 || !p.kind.namesOnePeer()
}
