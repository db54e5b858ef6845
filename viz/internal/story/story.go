// Package story reads meaning out of a recording: who is in which group at an instant, which mark each group
// keeps over time, which instants are worth a picture, and what kind of place the run is set in.
package story

import (
	"cmp"
	"maps"
	"slices"
	"sort"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/traces/recording"
)

// NoPort is a Story's port when no protocol reports anything.
const NoPort = -1

// A Story is a recording as one of its protocols tells it.
type Story struct {
	*recording.Recording
	Port int
	// Reports says that the protocol reports any status at all.
	Reports bool
	// Led says that groups are a matter of leaders. Where leaders are rare, views make groups too.
	Led bool
	// Judged says that some view was found to have stale or missing members.
	Judged bool
	// Colouring is one of Colourings.
	Colouring string
	Setting
	roleMarks map[string]canvas.Mark
	// marks is keyed by leader, or by the number of a circle.
	marks   map[emu.NodeID]canvas.Mark
	circles []circlesAt
	usual   int
	others  map[int]*Story
}

// New returns the story of the named protocol or, with no name, of the one that has most to show.
func New(r *recording.Recording, protocol string) (*Story, error) {
	first := Story{Recording: r, Setting: findSetting(r), others: map[int]*Story{}}
	port := first.bestPort()
	if protocol != "" {
		if port = slices.Index(r.Protocols, protocol); port < 0 {
			return nil, input.Errorf("", 0, "the run has no protocol %q; it has %s", protocol, List(r.Protocols))
		}
	}
	first.usual = port
	return first.OnPort(port), nil
}

// OnPort returns the same recording's story as another protocol tells it.
func (s *Story) OnPort(port int) *Story {
	if s.others[port] == nil {
		t := s.tally(port)
		other := &Story{
			Recording: s.Recording, Setting: s.Setting, usual: s.usual, others: s.others,
			Port: port, Reports: t.reports, Led: t.led > t.leaderless/20,
		}
		other.chooseMarks(t.lit)
		other.chooseColouring(t.grouped)
		s.others[port] = other
	}
	return s.others[port]
}

// Of returns the story of the protocol that marked an event, if it reports, and otherwise the one that New gave.
func (s *Story) Of(e *emu.Event) *Story {
	if source := s.OnPort(slices.Index(s.Protocols, e.Source)); source.Reports {
		return source
	}
	return s.OnPort(s.usual)
}

// A tally is the time, in vehicle-seconds, for which a protocol reported a leader, or only a view.
type tally struct {
	reports, grouped, lit bool
	led, leaderless       float64
}

func (s *Story) tally(port int) tally {
	var t tally
	for _, v := range s.Vehicles {
		for _, spell := range s.spells(v, port) {
			t.reports, t.lit = true, t.lit || spell.Light != emu.NoLight
			if seconds := (spell.to - spell.from).Seconds(); spell.Leader != emu.NoNode {
				t.grouped, t.led = true, t.led+seconds+1e-9
			} else if len(spell.View) > 0 {
				t.grouped, t.leaderless = true, t.leaderless+seconds
			}
		}
	}
	return t
}

// bestPort prefers the later of two protocols that both have groups, since it may build on the earlier.
func (s *Story) bestPort() int {
	best, grouped := NoPort, false
	for port := range s.Protocols {
		if t := s.tally(port); t.grouped || t.reports && !grouped {
			best, grouped = port, t.grouped
		}
	}
	return best
}

// Protocol returns the protocol's name, or "".
func (s *Story) Protocol() string {
	if s.Port == NoPort {
		return ""
	}
	return s.Protocols[s.Port]
}

// Start returns the time of the first sample.
func (s *Story) Start() emu.Time { return s.Samples[0] }

// End returns the time of the last sample.
func (s *Story) End() emu.Time { return s.Samples[len(s.Samples)-1] }

// Name returns the name of the vehicle with an ID.
func (s *Story) Name(id emu.NodeID) string {
	if v := s.Vehicle(id); v != nil {
		return v.Name
	}
	return "#" + strconv.Itoa(int(id))
}

// Named finds a vehicle that was in at least one sample.
func (s *Story) Named(name string) (*recording.Vehicle, error) {
	var names []string
	for _, v := range s.Vehicles {
		if len(v.Track) == 0 {
			continue
		}
		if v.Name == name {
			return v, nil
		}
		names = append(names, strconv.Quote(v.Name))
	}
	return nil, input.Errorf("", 0, "the recording has no vehicle named %q; it has %s", name, List(names))
}

// Stay returns the first and the last sample that a vehicle with a track is in.
func (s *Story) Stay(v *recording.Vehicle) (first, last emu.Time) {
	if final := v.Track[len(v.Track)-1]; final.Gone {
		return v.Track[0].At, max(v.Track[0].At, s.SampleAt(final.At-1))
	}
	return v.Track[0].At, s.End()
}

// FindEvent finds the event that a name such as "election", "unsafe" or "handover:3" means. Unsafe events are
// counted from the end of the warm-up, as the results count them.
func (s *Story) FindEvent(name string) (*emu.Event, error) {
	kind, ordinal, numbered := strings.Cut(name, ":")
	n, err := strconv.Atoi(ordinal)
	if !numbered {
		n = 1
	} else if err != nil || n < 1 {
		return nil, input.Errorf("", 0, "in the event %q, a number from 1 up must follow the colon", name)
	}
	kinds := map[string][]*emu.Event{}
	for i := range s.Events {
		if e := &s.Events[i]; e.Kind != "unsafe" || !e.Unsafe {
			kinds[e.Kind] = append(kinds[e.Kind], e)
		}
	}
	if episodes := s.Episodes(); len(episodes) > 0 {
		kinds["unsafe"] = episodes
	}
	switch found := kinds[kind]; {
	case len(found) == 0:
		return nil, input.Errorf("", 0, "the recording has no %q event; it has %s", kind, List(slices.Sorted(maps.Keys(kinds))))
	case n > len(found):
		return nil, input.Errorf("", 0, "the recording has only %s", words.Count(len(found), strconv.Quote(kind)+" event"))
	default:
		return found[n-1], nil
	}
}

// Episodes returns the unsafe events after the warm-up.
func (s *Story) Episodes() []*emu.Event {
	var episodes []*emu.Event
	for i := range s.Events {
		if e := &s.Events[i]; e.Unsafe && e.At >= s.Warmup {
			episodes = append(episodes, e)
		}
	}
	return episodes
}

// Between returns the samples from one time to another, or at most limit of them evenly picked.
func (s *Story) Between(from, to emu.Time, limit int) []emu.Time {
	first, _ := slices.BinarySearch(s.Samples, from)
	samples := s.Samples[first:max(first, sort.Search(len(s.Samples), func(i int) bool { return s.Samples[i] > to }))]
	if len(samples) <= limit {
		return samples
	}
	picked := make([]emu.Time, limit)
	for i := range picked {
		picked[i] = samples[i*(len(samples)-1)/max(1, limit-1)]
	}
	return picked
}

// Spacing returns the usual time between two samples.
func (s *Story) Spacing() emu.Time {
	counts := map[emu.Time]int{}
	for i := 1; i < len(s.Samples); i++ {
		counts[s.Samples[i]-s.Samples[i-1]]++
	}
	return cmp.Or(Commonest(counts), emu.Seconds(0.1))
}

// Commonest returns the key with the highest count, the least such key if several tie.
func Commonest[K cmp.Ordered](counts map[K]int) K {
	var best K
	for key, count := range counts {
		if count > counts[best] || count == counts[best] && key < best {
			best = key
		}
	}
	return best
}
