// Package dot11p is the packet-level model of IEEE 802.11p. Package link gives a frame's power at each node,
// and this one decides what becomes of it. Package radio describes the model.
//
// A frame costs three events, each a loop over flat arrays, however many nodes hear it:
//
//   - At its start (startTx), it gets its power at each node, and the fate that it would have there on its own.
//   - 4 µs later (detect), free receivers lock on to it, and carrier sense sees it.
//   - At its end (endTx), the receivers that stayed locked decode it, and its power is taken away again.
//
// The loops touch only a node's receiver. Its station, the MAC, hears of the medium only while it has a message or
// a backoff to count down.
package dot11p
