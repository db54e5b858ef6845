package export

import (
	"encoding/binary"
	"hash/crc32"
	"io"
	"math"
	"time"

	"github.com/vanemu/vanemu/emu"
)

const (
	// magicNanoseconds marks a pcap file whose times have nanoseconds.
	magicNanoseconds = 0xa1b23c4d
	snapLength       = 1 << 16
	linkTypeRadiotap = 127

	// phyHeader is the preamble and the SIGNAL field of a 10 MHz channel.
	phyHeader = 40 * time.Microsecond
)

// Pcap captures a run's frames as 802.11 with radiotap headers. With no listener it holds every frame sent;
// otherwise those that the named node sent or received.
func Pcap(sim *emu.Sim, w io.Writer, listener string) {
	write := func(data []byte) {
		_, err := w.Write(data)
		sim.Fail(err)
	}
	const version = 2 | 4<<16
	write(appendWords(nil, magicNanoseconds, version, 0, 0, snapLength, linkTypeRadiotap))
	var packet, record []byte
	sim.OnTransmission(func(t *emu.Transmission) {
		signalDBm, heard := heardBy(t, listener)
		if !heard {
			return
		}
		packet = appendFrame(appendRadiotap(packet[:0], t, signalDBm), t)
		// Frames are reported as they end, so only that time keeps the file in order.
		end, size := t.Start+t.Airtime, uint32(len(packet))
		record = append(appendWords(record[:0], uint32(end/time.Second), uint32(end%time.Second), size, size), packet...)
		write(record)
	})
}

func appendWords(data []byte, words ...uint32) []byte {
	for _, word := range words {
		data = little.AppendUint32(data, word)
	}
	return data
}

func heardBy(t *emu.Transmission, listener string) (signalDBm float64, heard bool) {
	if listener == "" || t.From.Name == listener {
		return math.NaN(), true
	}
	for _, r := range t.Receptions {
		if r.To.Name == listener {
			return r.PowerDBm, r.Fate == emu.Delivered
		}
	}
	return 0, false
}

// Radiotap's present bits. Its fields follow in this order.
const (
	hasTime    = 1 << 0
	hasFlags   = 1 << 1
	hasRate    = 1 << 2
	hasChannel = 1 << 3
	hasSignal  = 1 << 5
	hasNoise   = 1 << 6
	hasTxPower = 1 << 10

	flagFCS = 0x10
	// Half rate (10 MHz), 5 GHz, OFDM.
	channelFlags = 0x4140
)

var little = binary.LittleEndian

// appendRadiotap starts a packet. An abstract channel has no preamble, and no signal to describe.
func appendRadiotap(packet []byte, t *emu.Transmission, signalDBm float64) []byte {
	present := uint32(hasTime | hasFlags)
	packet = append(packet, make([]byte, 8)...)
	// TSFT is when the first bit of the MAC frame passes.
	tsft := t.Start
	if t.RateMbps > 0 {
		tsft += phyHeader
	}
	packet = append(little.AppendUint64(packet, uint64(tsft.Microseconds())), flagFCS)
	if t.RateMbps > 0 {
		present |= hasRate | hasChannel
		packet = append(packet, byte(2*t.RateMbps))
		packet = little.AppendUint16(little.AppendUint16(packet, uint16(math.Round(1000*t.FrequencyGHz))), channelFlags)
		if math.IsNaN(signalDBm) {
			present |= hasTxPower
			packet = append(packet, signedByte(t.TxPowerDBm))
		} else {
			present |= hasSignal | hasNoise
			packet = append(packet, signedByte(signalDBm), signedByte(t.NoiseDBm))
		}
	}
	little.PutUint16(packet[2:], uint16(len(packet)))
	little.PutUint32(packet[4:], present)
	return packet
}

func signedByte(x float64) byte { return byte(int8(math.Round(min(max(x, -128), 127)))) }

const (
	typeQoSData = 0x88
	typeAck     = 0xd4
	flagRetry   = 0x08
	policyNoAck = 0x20
)

var (
	userPriorities = [...]byte{emu.BestEffort: 0, emu.Background: 1, emu.Video: 5, emu.Voice: 6}
	// LLC/SNAP with the EtherType for local experiments, whose payload Wireshark leaves as data.
	snapHeader = []byte{0xaa, 0xaa, 0x03, 0, 0, 0, 0x88, 0xb5}
)

func appendFrame(packet []byte, t *emu.Transmission) []byte {
	start := len(packet)
	if t.Ack {
		packet = appendAddress(append(packet, typeAck, 0, 0, 0), t.To)
	} else {
		flags, qos := byte(0), userPriorities[t.Priority]
		if t.Attempt > 0 {
			flags = flagRetry
		}
		if t.To == emu.NoNode {
			qos |= policyNoAck
		}
		packet = append(packet, typeQoSData, flags, 0, 0)
		// Outside a BSS, the BSSID is the wildcard.
		packet = appendAddress(appendAddress(appendAddress(packet, t.To), t.From.ID), emu.NoNode)
		packet = append(little.AppendUint16(packet, uint16(t.Sequence<<4)), qos, 0)
		packet = append(append(packet, snapHeader...), t.Payload...)
	}
	return little.AppendUint32(packet, crc32.ChecksumIEEE(packet[start:]))
}

// appendAddress gives node 7 the locally administered address 02:00:00:00:00:07.
func appendAddress(packet []byte, id emu.NodeID) []byte {
	if id == emu.NoNode {
		return append(packet, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff)
	}
	return binary.BigEndian.AppendUint32(append(packet, 0x02, 0), uint32(id))
}
