// Package radio decides who hears what: a packet-level IEEE 802.11p channel, the abstract channels of the papers,
// and the statistics of both. Each frame has one [emu.Fate] at each node that it is offered to.
//
// # 802.11p
//
// The model is one 10 MHz channel outside a BSS, with EDCA, acknowledged unicast and a bounded queue. A frame of L
// bytes, 38 of them headers, at N data bits a symbol lasts
//
//	40 + 8·ceil((22 + 8·L)/N) µs.
//
// Its power at a node is the sender's, with the gains of both antennas, less path loss (package propagation),
// buildings, vehicles and shadowing, times a Nakagami gain. By default every term is the same in both directions.
// The noise is -103.98 dBm plus the noise figure. A free receiver locks on after 4 µs if the power meets the
// sensitivity and the SINR is 4 dB. The payload is cut into chunks wherever another frame starts or ends, and arrives
// with probability
//
//	Π (1 - Pe(SINR of the chunk))^(bits of the chunk),
//
// where Pe is the NIST bound on the bit error rate after decoding. The medium is busy while a node sends, is locked,
// or senses a summed power over the carrier-sense level.
//
// # Abstract channels
//
// These lose frames by chance alone: on each link independently, for all receivers together, by a matrix, or by a
// Gilbert-Elliott chain. They have a delay and may have a range, but no airtime and no contention.
//
// # Sources and limits
//
// The constants of the standard, the NIST model and the rules of reception are second-hand, from ns-3.37 and
// Veins 5.3.1. Unlike in ns-3.37, symbols last 8 µs, signals take no time to travel, and a node that cannot read a
// SIGNAL field still defers to the power that it senses. There is no frame capture, RTS/CTS or second channel.
//
// # Validation
//
// The tests hold airtime, backoff, fading and the error model to worked values and to ns-3's own test values, and
// delivery, load and latency to recorded runs of ns-3.37, which testdata/compare.py repeats, and delivery
// to published runs of Veins. Nothing has been checked
// against field measurements.
package radio
