package slmp

import (
	"fmt"
	"math"
	"strconv"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/protocols/internal/roads"
)

const millimetres = 1000

// A profile works out a node's topic and rank from what the node itself knows.
type profile struct {
	*settings
	node        *emu.Node
	firstRound  int64
	randomTopic uint32
	randomRank  int64
	// roads is nil unless the topic is the road.
	roads *roads.Index
	way   roads.Way

	// junction stays the nearest one until the node is further than slack from foundAt.
	junction uint32
	foundAt  geom.Point
	slack    float64
}

func newProfile(s *settings, index *roads.Index, node *emu.Node, firstRound int64) profile {
	return profile{
		settings: s, node: node, firstRound: firstRound, roads: index, way: roads.NoWay, slack: -1,
		randomTopic: uint32(node.Rand().Float64() * float64(s.Topics)), randomRank: node.Rand().Int64(),
	}
}

func (p *profile) topic() uint32 {
	switch p.Topic {
	case "direction", "road":
		return uint32(p.currentWay())
	case "junction":
		return p.nearestJunction()
	}
	return p.randomTopic
}

func (p *profile) describe(topic uint32) string {
	switch p.Topic {
	case "direction":
		return roads.Way(topic).Compass() + "bound"
	case "road":
		return fmt.Sprintf("road %d, %sbound", roads.Way(topic).Road(), roads.Way(topic).Compass())
	case "junction":
		return "junction " + p.node.Map().Junctions[topic].Name
	}
	return "topic " + strconv.Itoa(int(topic)+1)
}

// rank is lower for a better leader.
func (p *profile) rank() int64 {
	switch p.Order {
	case "oldest":
		return p.firstRound
	case "newest":
		// Of those that start together, the higher address came later.
		return -(p.firstRound<<28 + int64(p.node.ID()))
	case "random":
		return p.randomRank
	case "front":
		return -int64(p.node.Pose().Position.Dot(p.currentWay().Axis()) * millimetres)
	case "tallest":
		return -int64(p.node.Body().Height * millimetres)
	}
	return 0
}

func (p *profile) currentWay() roads.Way {
	p.way = p.roads.Way(p.node.Pose(), p.way)
	return p.way
}

func (p *profile) nearestJunction() uint32 {
	here := p.node.Pose().Position
	if here.Dist(p.foundAt) <= p.slack {
		return p.junction
	}
	nearest, second := math.Inf(1), math.Inf(1)
	junctions := p.node.Map().Junctions
	for i := range junctions {
		if distance := junctions[i].Centre.Dist(here); distance < nearest {
			p.junction, nearest, second = uint32(i), distance, nearest
		} else {
			second = min(second, distance)
		}
	}
	p.foundAt, p.slack = here, (second-nearest)/2
	return p.junction
}
