package gossip

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/vanemu/vanemu/emu"
)

type state uint8

const (
	alive state = iota
	suspect
	dead
)

// An item is one piece of news about a node.
type item struct {
	id          emu.NodeID
	incarnation uint32
	state       state
}

// overrides orders news: the later incarnation wins, and within one the worse state.
func (it item) overrides(old item) bool {
	return cmp.Or(cmp.Compare(it.incarnation, old.incarnation), cmp.Compare(it.state, old.state)) > 0
}

type rumour struct {
	item
	told int
}

// A table is what one node believes of the group. It has no clock and no radio.
type table struct {
	self        emu.NodeID
	incarnation uint32
	// known keeps the dead too, so that old news cannot revive them. members are the others, by rising ID.
	known   map[emu.NodeID]item
	members []emu.NodeID
	rumours []rumour
}

func (t *table) own() item { return item{t.self, t.incarnation, alive} }

// found notes a node's state without spreading it, and reports whether that was news.
func (t *table) found(it item) bool {
	if old, known := t.known[it.id]; it.id == t.self || known && !it.overrides(old) {
		return false
	}
	t.known[it.id] = it
	switch i, listed := slices.BinarySearch(t.members, it.id); {
	case listed && it.state == dead:
		t.members = slices.Delete(t.members, i, i+1)
	case !listed && it.state != dead:
		t.members = slices.Insert(t.members, i, it.id)
	}
	return true
}

// learn is found, and passes the news on. It refutes bad news about the node itself.
func (t *table) learn(it item) bool {
	if it.id == t.self && it.overrides(t.own()) {
		t.incarnation = it.incarnation + 1
		t.spread(t.own())
	}
	isNews := t.found(it)
	if isNews {
		t.spread(it)
	}
	return isNews
}

func (t *table) spread(it item) {
	t.rumours = slices.DeleteFunc(t.rumours, func(r rumour) bool { return r.id == it.id })
	t.rumours = append(t.rumours, rumour{item: it})
}

// newsFor returns the items for one message: any bad news about its receiver, and then those told least often.
func (t *table) newsFor(receiver emu.NodeID) (news []item) {
	if it := t.known[receiver]; it.state != alive {
		news = append(news, it)
	}
	slices.SortStableFunc(t.rumours, func(a, b rumour) int { return cmp.Compare(a.told, b.told) })
	for i := range min(len(t.rumours), itemsPerMessage-len(news)) {
		t.rumours[i].told++
		news = append(news, t.rumours[i].item)
	}
	enough := 3 * bits.Len(uint(len(t.members)+1))
	t.rumours = slices.DeleteFunc(t.rumours, func(r rumour) bool { return r.told >= enough })
	return news
}

// list returns the members' states, as far as one frame holds them.
func (t *table) list() (items []item) {
	for _, id := range t.members[:min(len(t.members), itemsPerFrame)] {
		items = append(items, t.known[id])
	}
	return items
}
