package jam

import (
	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/protocols/internal/roads"
	"github.com/vanemu/vanemu/protocols/lgms"
)

// wayOf returns the road and direction that a group stands for. That of NoGroup is NoWay.
func wayOf(group lgms.Group) roads.Way { return roads.Way(group) - 1 }

// An end is one of a jam's two borders.
type end uint8

const (
	front end = iota
	back
)

// way returns the direction in which an end's reports travel: towards the other end.
func (e end) way(group lgms.Group) geom.Point {
	if e == front {
		return wayOf(group).Axis().Scale(-1)
	}
	return wayOf(group).Axis()
}

// groupFor returns the group that a vehicle belongs in, given the one that it is in.
func (s *settings) groupFor(index *roads.Index, group lgms.Group, pose emu.Pose) lgms.Group {
	if pose.Speed > s.LeaveAbove || group == lgms.NoGroup && pose.Speed >= s.JoinBelow {
		return lgms.NoGroup
	}
	return lgms.Group(1 + index.Way(pose, wayOf(group)))
}
