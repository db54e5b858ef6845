package program

import (
	"cmp"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"time"
	"unicode/utf8"

	"github.com/vanemu/vanemu/emu"
)

// An action has the fields of every type of action.
type action struct {
	Type string `json:"type"`
	Node string `json:"node"`

	To      *string `json:"to"`
	Payload *string `json:"payload"`

	Tag json.RawMessage `json:"tag"`
	// Times are floats, because many languages write a billion as 1e9.
	After *float64 `json:"after_ns"`
	Every *float64 `json:"every_ns"`

	Role   *string         `json:"role"`
	Leader json.RawMessage `json:"leader"`
	View   []string        `json:"view"`
	Light  *string         `json:"light"`
	Detail *string         `json:"detail"`

	Name  string          `json:"name"`
	Value json.RawMessage `json:"value"`
	Kind  string          `json:"kind"`
	Text  string          `json:"text"`

	TxPower  *float64 `json:"tx_power_dbm"`
	Rate     *float64 `json:"rate_mbps"`
	Priority *string  `json:"priority"`

	SpeedLimit json.RawMessage `json:"speed_mps"`
	LaneChange *float64        `json:"lane_change"`
}

// handlerFor returns what a type of action does on a node, or nil.
func handlerFor(actionType string) func(*agent, *action) error {
	switch actionType {
	case "broadcast", "unicast":
		return (*agent).send
	case "timer":
		return (*agent).setTimer
	case "rounds":
		return (*agent).startRounds
	case "cancel":
		return (*agent).cancel
	case "status":
		return (*agent).setStatus
	case "event":
		return (*agent).mark
	case "radio":
		return (*agent).setRadio
	case "advise":
		return (*agent).advise
	}
	return nil
}

func (s *session) doAll(list []action) error {
	for i := range list {
		act := &list[i]
		if err := s.do(act); err != nil {
			return &nodeError{act.Node, fmt.Sprintf("gave a %.40q action that %v", act.Type, err)}
		}
		if s.refused = s.sim.Err(); s.refused != nil {
			return s.refused
		}
	}
	return nil
}

func (s *session) do(act *action) error {
	if act.Type == "measure" {
		return s.measure(act)
	}
	do := handlerFor(act.Type)
	if do == nil {
		return errors.New("is of no known type; the types are broadcast, unicast, timer, rounds, cancel, status, measure, event, radio and advise")
	}
	a, err := s.agentNamed(act.Node)
	// A node that has stopped can only report.
	if err != nil || a.stopped && act.Type != "event" {
		return err
	}
	return do(a, act)
}

func (s *session) agentNamed(name string) (*agent, error) {
	switch p := s.peers[name]; {
	case p != nil && p.agent != nil:
		return p.agent, nil
	case name == "":
		return nil, needs("node")
	}
	return nil, errors.New("is for a node on which the program has not started")
}

func (s *session) idOf(name string) (emu.NodeID, error) {
	if p := s.peers[name]; p != nil {
		return p.id, nil
	}
	return emu.NoNode, fmt.Errorf("names %.80q, and no such node has entered the run", name)
}

func needs(field string) error { return fmt.Errorf("needs the field %q", field) }

// numberOr reads a field that may be null.
func numberOr(raw json.RawMessage, field string, ifNull float64) (float64, error) {
	if raw == nil {
		return 0, needs(field)
	}
	if json.Unmarshal(raw, &ifNull) != nil {
		return 0, fmt.Errorf("has %.80s for %q, which must be a number or null", raw, field)
	}
	return ifNull, nil
}

func (s *session) measure(act *action) error {
	value, err := numberOr(act.Value, "value", math.NaN())
	if err == nil {
		err = s.sim.Measure(s.name, act.Name, value)
	}
	if err != nil {
		return fmt.Errorf("cannot be recorded: %w", err)
	}
	return nil
}

func (a *agent) send(act *action) error {
	if act.Payload == nil {
		return needs("payload")
	}
	payload, err := base64.StdEncoding.DecodeString(*act.Payload)
	to := emu.NoNode
	switch {
	case err != nil:
		return fmt.Errorf("has the payload %.40q, which is not base64", *act.Payload)
	case len(payload) > emu.MaxPayload:
		return fmt.Errorf("has %d bytes; a frame holds at most %d", len(payload), emu.MaxPayload)
	case act.Type == "broadcast" && act.To != nil:
		return errors.New(`has the field "to", which only a unicast takes`)
	case act.Type == "unicast" && act.To == nil:
		return needs("to")
	case act.Type == "unicast":
		to, err = a.session.idOf(*act.To)
	}
	if err == nil {
		a.node.Unicast(to, payload)
	}
	return err
}

// A timerSet is the timers of one node that have the same tag.
type timerSet struct {
	pending   int
	cancelled bool
}

func (a *agent) addTimer(act *action) (tag string, set *timerSet) {
	tag = cmp.Or(string(act.Tag), "null")
	if a.timers == nil {
		a.timers = map[string]*timerSet{}
	}
	if a.timers[tag] == nil {
		a.timers[tag] = &timerSet{}
	}
	a.timers[tag].pending++
	return tag, a.timers[tag]
}

func duration(ns *float64, field string, least emu.Time) (emu.Time, error) {
	// Longer than any run, and far from overflow.
	const never = 10 * 365 * 24 * time.Hour
	switch {
	case ns == nil:
		return 0, needs(field)
	case *ns < float64(least):
		return 0, fmt.Errorf("has %v for %q, which must be at least %d", *ns, field, least)
	}
	return emu.Time(math.Round(min(*ns, float64(never)))), nil
}

// shortestPeriod keeps a period that was given in the wrong unit from all but stopping the run.
const shortestPeriod = 10 * time.Microsecond

func (a *agent) setTimer(act *action) error {
	if act.Every != nil {
		return a.setPeriodic(act)
	}
	delay, err := duration(act.After, "after_ns", 0)
	if err != nil {
		return err
	}
	tag, set := a.addTimer(act)
	a.node.After(delay, func() {
		if set.cancelled {
			return
		}
		if set.pending--; set.pending == 0 {
			delete(a.timers, tag)
		}
		a.timerDue("timer", tag, nil)
	})
	return nil
}

func (a *agent) setPeriodic(act *action) error {
	period, err := duration(act.Every, "every_ns", shortestPeriod)
	if act.After != nil {
		err = errors.New(`has both "after_ns" and "every_ns"`)
	}
	if err != nil {
		return err
	}
	tag, set := a.addTimer(act)
	a.node.Every(period, func() {
		if !set.cancelled {
			a.timerDue("timer", tag, nil)
		}
	})
	return nil
}

func (a *agent) startRounds(act *action) error {
	length, err := duration(act.Every, "every_ns", shortestPeriod)
	if err != nil {
		return err
	}
	tag, set := a.addTimer(act)
	report := func(kind string) func(int64) {
		return func(round int64) {
			if !set.cancelled {
				a.timerDue(kind, tag, &round)
			}
		}
	}
	a.node.EveryRound(length, report("round_send"), report("round_end"))
	return nil
}

func (a *agent) cancel(act *action) error {
	tag := cmp.Or(string(act.Tag), "null")
	if set := a.timers[tag]; set != nil {
		set.cancelled = true
		delete(a.timers, tag)
	}
	return nil
}

// setStatus changes the fields that the action gives.
func (a *agent) setStatus(act *action) (err error) {
	status := &a.status
	status.Role, status.Detail = *cmp.Or(act.Role, &status.Role), *cmp.Or(act.Detail, &status.Detail)
	if act.Light != nil {
		if status.Light, err = lightNamed(*act.Light); err != nil {
			return err
		}
	}
	if act.View != nil {
		// Whoever was given the old view may keep it.
		status.View = make([]emu.NodeID, len(act.View))
		for i, name := range act.View {
			if status.View[i], err = a.session.idOf(name); err != nil {
				return err
			}
		}
	}
	var leader *string
	switch {
	case act.Leader == nil:
	case json.Unmarshal(act.Leader, &leader) != nil:
		err = fmt.Errorf(`has %.80s for "leader", which must be a node's name or null`, act.Leader)
	case leader == nil:
		status.Leader = emu.NoNode
	default:
		status.Leader, err = a.session.idOf(*leader)
	}
	return err
}

func lightNamed(name string) (emu.Light, error) {
	for light := range emu.StopSign + 1 {
		if light.String() == name {
			return light, nil
		}
	}
	return emu.NoLight, fmt.Errorf("has the light %.40q; the lights are none, red, yellow, green and stop", name)
}

// eventKind is what `render --event` can name.
var eventKind = regexp.MustCompile(`^[\pL\pN_-]+$`)

func (a *agent) mark(act *action) error {
	if !eventKind.MatchString(act.Kind) || utf8.RuneCountInString(act.Kind) > 64 {
		return fmt.Errorf("has the kind %.80q, which must be one word of letters, digits, _ or -", act.Kind)
	}
	a.node.Mark(act.Kind, act.Text)
	return nil
}

func (a *agent) setRadio(act *action) error {
	if act.TxPower != nil {
		a.node.SetTxPower(*act.TxPower)
	}
	if act.Rate != nil {
		a.node.SetRate(*act.Rate)
	}
	if act.Priority != nil {
		// These are in the order of emu.Priority.
		i := slices.Index([]string{"best-effort", "background", "video", "voice"}, *act.Priority)
		if i < 0 {
			return fmt.Errorf("has the priority %.40q; the priorities are background, best-effort, video and voice", *act.Priority)
		}
		a.node.SetPriority(emu.Priority(i))
	}
	return nil
}

func (a *agent) advise(act *action) error {
	if act.SpeedLimit != nil {
		limit, err := numberOr(act.SpeedLimit, "speed_mps", math.Inf(1))
		if err != nil {
			return err
		}
		a.node.AdviseSpeed(limit)
	}
	if change := act.LaneChange; change != nil {
		if *change != 0 && math.Abs(*change) != 1 {
			return fmt.Errorf(`has %v for "lane_change", which must be 1 (left), -1 (right) or 0`, *change)
		}
		a.node.AdviseLaneChange(int(*change))
	}
	if act.Light != nil {
		light, err := lightNamed(*act.Light)
		if err != nil {
			return err
		}
		a.node.Show(light)
	}
	return nil
}
