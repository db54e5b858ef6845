package program

import (
	"encoding/json"
	"errors"
	"fmt"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
)

// A question asks for what a node knows and events do not carry.
type question struct {
	Type     string   `json:"type"`
	Node     string   `json:"node"`
	Range    *float64 `json:"range_m"`
	Protocol string   `json:"protocol"`
}

type object = map[string]any

// wireBody is an emu.Body with the wire's names.
type wireBody struct {
	Kind   string  `json:"kind"`
	Length float64 `json:"length_m"`
	Width  float64 `json:"width_m"`
	Height float64 `json:"height_m"`
}

func (s *session) reply(q *question) ([]byte, error) {
	value, err := s.lookUp(q)
	if err != nil {
		return nil, &nodeError{q.Node, fmt.Sprintf("asked a %.40q question that %v", q.Type, err)}
	}
	line, err := json.Marshal(object{"reply": value})
	return append(line, '\n'), err
}

func (s *session) lookUp(q *question) (any, error) {
	if q.Type == "map" {
		return describeMap(&s.sim.Map), nil
	}
	a, err := s.agentNamed(q.Node)
	if err != nil {
		return nil, err
	}
	switch q.Type {
	case "look":
		return a.look(q.Range)
	case "busy_ratio":
		if ratio, known := a.node.ChannelBusyRatio(); known {
			return ratio, nil
		}
		return nil, nil
	case "send_interval_ns":
		return a.node.SendInterval(), nil
	case "way":
		if way := a.node.Way(); way.Crossing != nil {
			return object{"crossing": way.Crossing.Name, "movement": way.Movement, "distance_m": way.Distance}, nil
		}
		return nil, nil
	case "status":
		if other, reports := a.node.Agent(q.Protocol).(emu.Reporter); reports {
			return s.describeStatus(other.Status()), nil
		}
		return nil, nil
	}
	return nil, errors.New("is of no known type; the types are look, busy_ratio, send_interval_ns, map, way and status")
}

func (a *agent) look(rangeM *float64) (any, error) {
	switch {
	case rangeM == nil || *rangeM < 0:
		return nil, errors.New(`needs a "range_m" of 0 or more`)
	case a.stopped:
		return []object{}, nil
	}
	return each(a.node.Look(*rangeM), func(seen emu.Sighting) any {
		return struct {
			X       float64 `json:"x"`
			Y       float64 `json:"y"`
			Heading float64 `json:"heading_rad"`
			Speed   float64 `json:"speed_mps"`
			wireBody
			Indicator emu.Indicator `json:"indicator"`
		}{seen.Position.X, seen.Position.Y, seen.Heading, seen.Speed, wireBody(seen.Body), seen.Indicator}
	}), nil
}

func (s *session) describeStatus(status emu.Status) object {
	nameOf := func(id emu.NodeID) any {
		if p := s.byID[id]; p != nil {
			return p.name
		}
		return nil
	}
	return object{
		"role": status.Role, "leader": nameOf(status.Leader), "view": each(status.View, nameOf),
		"light": status.Light.String(), "detail": status.Detail,
	}
}

func describeMap(m *emu.Map) object {
	point := func(p geom.Point) any { return [2]float64{p.X, p.Y} }
	ring := func(r geom.Ring) any { return each(r, point) }
	leg := func(l emu.Leg) any {
		return object{
			"name": l.Name, "direction_rad": l.Direction, "length_m": l.Length, "width_m": l.Width,
			"stop_line_m": l.StopLine, "lanes_in": l.LanesIn,
		}
	}
	movement := func(m emu.Movement) any {
		return object{"approach": m.Approach, "lane": m.Lane, "foes": append([]int{}, m.Foes...), "gives_way": append([]int{}, m.GivesWay...)}
	}
	return object{
		"buildings": each(m.Buildings, func(p geom.Polygon) any { return each(p, ring) }),
		"lanes": each(m.Lanes, func(l emu.Lane) any {
			return object{"shape": each(l.Shape, point), "width_m": l.Width, "internal": l.Internal}
		}),
		"junctions": each(m.Junctions, func(j emu.Junction) any {
			return object{"name": j.Name, "centre": point(j.Centre), "outline": ring(j.Outline), "legs": each(j.Legs, leg), "control": j.Control}
		}),
		"crossings": each(m.Crossings, func(c emu.Crossing) any {
			return object{
				"name": c.Name, "centre": point(c.Centre), "control": c.Control,
				"approaches": c.Approaches, "movements": each(c.Movements, movement),
			}
		}),
	}
}

// each converts a list. An empty one stays a list in JSON.
func each[T any](items []T, convert func(T) any) []any {
	converted := make([]any, len(items))
	for i, item := range items {
		converted[i] = convert(item)
	}
	return converted
}
