package jam

import (
	"encoding/binary"
	"math"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/protocols/lgms"
)

const (
	positionTag, positionBytes = 'P', 23
	frontTag, backTag          = 'F', 'B'
	reportBytes                = 41
	// headBytes is what both messages start with: tag, group and a point.
	headBytes = 19
)

var order = binary.LittleEndian

// A position tells the members nearby where another is.
type position struct {
	group lgms.Group
	at    geom.Point
	speed float64
}

// A report carries the position of one end through the jam.
type report struct {
	end    end
	group  lgms.Group
	at     geom.Point
	sentAt emu.Time
	hops   uint16
	// sender is how far along the report's way this copy was sent, and span how far beyond that the sender knew a member.
	sender, span float64
}

func appendHead(buffer []byte, tag byte, group lgms.Group, at geom.Point) []byte {
	buffer = order.AppendUint16(append(buffer, tag), uint16(group))
	return order.AppendUint64(order.AppendUint64(buffer, math.Float64bits(at.X)), math.Float64bits(at.Y))
}

func (p position) encode(buffer []byte) []byte {
	return order.AppendUint32(appendHead(buffer, positionTag, p.group, p.at), math.Float32bits(float32(p.speed)))
}

func (r report) encode(buffer []byte) []byte {
	buffer = appendHead(buffer, [...]byte{front: frontTag, back: backTag}[r.end], r.group, r.at)
	buffer = order.AppendUint16(order.AppendUint64(buffer, uint64(r.sentAt)), r.hops)
	return order.AppendUint32(order.AppendUint64(buffer, math.Float64bits(r.sender)), math.Float32bits(float32(r.span)))
}

func float64At(b []byte) float64 { return math.Float64frombits(order.Uint64(b)) }
func float32At(b []byte) float64 { return float64(math.Float32frombits(order.Uint32(b))) }

func decodeHead(payload []byte) (lgms.Group, geom.Point) {
	return lgms.Group(order.Uint16(payload[1:])), geom.Point{X: float64At(payload[3:]), Y: float64At(payload[11:])}
}

// plausible refuses a missing group, and numbers that are NaN or far beyond any map.
func plausible(group lgms.Group, numbers ...float64) bool {
	const largest = 1e12
	for _, number := range numbers {
		if !(math.Abs(number) < largest) {
			return false
		}
	}
	return group != lgms.NoGroup
}

func decodePosition(payload []byte) (p position, valid bool) {
	if len(payload) != positionBytes || payload[0] != positionTag {
		return p, false
	}
	p.group, p.at = decodeHead(payload)
	p.speed = float32At(payload[headBytes:])
	return p, plausible(p.group, p.at.X, p.at.Y, p.speed)
}

func decodeReport(payload []byte) (r report, valid bool) {
	if len(payload) != reportBytes || payload[0] != frontTag && payload[0] != backTag {
		return r, false
	}
	if payload[0] == backTag {
		r.end = back
	}
	r.group, r.at = decodeHead(payload)
	rest := payload[headBytes:]
	r.sentAt, r.hops, r.sender, r.span = emu.Time(order.Uint64(rest)), order.Uint16(rest[8:]), float64At(rest[10:]), float32At(rest[18:])
	return r, r.sentAt >= 0 && plausible(r.group, r.at.X, r.at.Y, r.sender, r.span)
}
