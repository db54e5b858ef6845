// Package migrate brings scenarios of earlier formats up to date.
package migrate

import (
	"cmp"
	"strings"

	"github.com/vanemu/vanemu/scenarios/internal/scenariofile"
)

// FromFormat1 gives a scenario of format 1 the defaults that it was written for, and leaves any other alone.
// isUsers reports whether a protocol's name has been taken by one that a program registered.
func FromFormat1(s *scenariofile.Source, isUsers func(protocol string) bool) {
	if s.Get("format") != int64(1) {
		return
	}
	hasProtocol := func(name string) bool {
		_, given := s.Get("protocols." + name).(map[string]any)
		return given && !isUsers(name)
	}
	if modelOf(s, "radio", "802.11p") == "802.11p" {
		s.Default("radio.preset", "first-release")
	}
	if s.Get("map.buildings") != nil && s.Get("map.roads") == nil {
		s.Default("map.osm_roads", false)
	}
	if modelOf(s, "mobility", "static") == "intersection" && !hasItems(s.Get("mobility.standing_at_m")) {
		s.Default("mobility.driver.reaction", "0s")
		s.Default("mobility.hazard_braking_mps2", cmp.Or(s.Get("mobility.yellow_braking_mps2"), any(3.0)))
	}
	if hasProtocol("vtl") {
		s.Default("protocols.vtl.unequipped", "ignore")
		s.Default("protocols.vtl.extension", "2.5s")
		if modelOf(s, "mobility", "static") == "trace" && s.Get("map.roads") != nil {
			s.Default("protocols.vtl.join_within_m", 0.0)
		}
	}
	if hasProtocol("jam") {
		s.Default("protocols.jam.group_by", "direction")
	}
	if hasProtocol("lgms") && s.Get("protocols.lgms.range_m") == nil {
		s.Default("protocols.lgms.near_m", 1e8)
	}
	if hasProtocol("slmp") {
		s.Default("protocols.slmp.range_m", 0.0)
	}
}

func hasItems(value any) bool {
	list, isList := value.([]any)
	return value != nil && (!isList || len(list) > 0)
}

// modelOf returns the model that a table picks, in either way of writing that.
func modelOf(s *scenariofile.Source, table, byDefault string) string {
	for _, key := range []string{table, table + ".model"} {
		if model, isWord := s.Get(key).(string); isWord {
			return strings.ToLower(strings.TrimSpace(model))
		}
	}
	return byDefault
}
