package story

import (
	"cmp"
	"fmt"
	"image/color"
	"maps"
	"math"
	"slices"

	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/traces/recording"
)

// What the colour of a vehicle can stand for.
const (
	ByGroup = "group"
	ByRole  = "role"
	ByView  = "view"
	BySpeed = "speed"
)

// Colourings lists them all.
var Colourings = []string{ByGroup, ByRole, ByView, BySpeed}

// A Symbol is the kind of mark that a vehicle gets.
type Symbol string

// The symbols.
const (
	Dot Symbol = "dot"
	// Shaped is a mark whose shape has a meaning.
	Shaped Symbol = "shaped"
	Hollow Symbol = "hollow"
	Star   Symbol = "star"
	// OpenStar surrounds the mark of one that others follow, and that does not lead.
	OpenStar Symbol = "open-star"
	Sender   Symbol = "sender"
)

// A Look is how a vehicle is drawn, in a still and on the replay page alike.
type Look struct {
	canvas.Mark
	Symbol Symbol
	// Rim is the colour of an OpenStar.
	Rim color.NRGBA
	// Meaning is the legend's entry. Ramp says that it stands for a scale of colours.
	Meaning string
	Ramp    bool
	// Order sorts the legend's entries for vehicles.
	Order int
}

// Plain returns the look of a vehicle that plays no part.
func Plain(meaning string) Look {
	return Look{Mark: canvas.Mark{Colour: canvas.Neutral}, Symbol: Dot, Meaning: meaning, Order: LastOrder}
}

// LastOrder is the highest Order.
const LastOrder = len(Grades)

// Look returns how a vehicle is drawn, unless the picture is of a broadcast.
func (s *Story) Look(a *Actor) Look {
	if a.Unequipped {
		return Look{Mark: canvas.Mark{Colour: canvas.Neutral}, Symbol: Hollow, Meaning: "has no radio", Order: LastOrder}
	}
	look := s.colour(a)
	switch {
	case a.Leads():
		look.Symbol, look.Meaning, look.Ramp = Star, "leader", false
	case a.Followed != nil:
		look.Symbol, look.Rim, look.Meaning, look.Ramp = OpenStar, s.GroupColour(a.Followed), "chosen as leader by others, but does not lead", false
	}
	return look
}

func (s *Story) colour(a *Actor) Look {
	switch s.Colouring {
	case BySpeed:
		if top := math.Ceil(s.TopSpeed); top > 0 {
			// Few shades, so that the replay page can list them.
			const shades = 20
			colour := canvas.Ramp(canvas.RampShare * math.Round(a.Speed/top*shades) / shades)
			return Look{Mark: canvas.Mark{Colour: colour}, Symbol: Dot, Meaning: fmt.Sprintf("speed, from 0 (dark) to %.0f m/s", top), Ramp: true}
		}
		return Plain("vehicle")
	case ByView:
		if len(a.Status.View) > 0 {
			grade := GradeOf(a)
			return Look{Mark: canvas.Mark{Colour: Grades[grade].Colour}, Symbol: Dot, Meaning: Grades[grade].Meaning, Order: grade}
		}
		return Plain("has no view")
	case ByRole:
		if mark, coloured := s.roleMarks[a.Status.Role]; coloured {
			return Look{Mark: mark, Symbol: Shaped, Meaning: a.Status.Role}
		}
		look := Plain(a.Status.Role)
		if look.Meaning == "" {
			look.Shape, look.Meaning = canvas.Square, "has no role"
		}
		return look
	}
	switch {
	case a.Group != nil:
		return Look{Mark: a.Group.Mark, Symbol: Shaped, Meaning: "group member"}
	case s.Led:
		return Plain("has no leader")
	}
	return Plain("in no group")
}

// GroupColour returns the colour of what belongs to a group. It is grey where colours stand for something else.
func (s *Story) GroupColour(g *Group) color.NRGBA {
	if g == nil || s.Colouring != ByGroup {
		return canvas.Muted
	}
	return g.Mark.Colour
}

// Accuracy compares a view V with the true one T: |V ∩ T| / |V ∪ T|, the Jaccard index.
func (a *Actor) Accuracy() float64 {
	return float64(max(0, len(a.Status.View)-len(a.Status.Stale))) / float64(max(1, len(a.Status.View)+len(a.Status.Missing)))
}

// A Grade is the views whose Accuracy is at least so high.
type Grade struct {
	least   float64
	Colour  color.NRGBA
	Meaning string
}

// Grades run from blue for right to brown for wrong. They are finest near the top, where most views lie.
var Grades = [...]Grade{
	{1, canvas.Palette[0], "view is exact"},
	{0.9, canvas.Palette[5], "view 90% right or more"},
	{0.75, canvas.Palette[1], "view 75 to 90% right"},
	{0.5, canvas.Caution, "view 50 to 75% right"},
	{0, canvas.Mix(canvas.Caution, canvas.Ink, 0.7), "view under 50% right"},
}

// GradeOf returns the index of a vehicle's view among the Grades.
func GradeOf(a *Actor) int {
	return slices.IndexFunc(Grades[:], func(g Grade) bool { return a.Accuracy() >= g.least })
}

// Active reports whether a vehicle is engaged, or has a role other than the one that vehicles start in.
func (s *Story) Active(a *Actor) bool {
	_, coloured := s.roleMarks[a.Status.Role]
	return a.Engaged() || coloured && s.Colouring == ByRole
}

// chooseColouring gives each role a mark, and picks what colours stand for.
func (s *Story) chooseColouring(grouped bool) {
	first, seconds, ofMembers := map[string]int{}, map[string]float64{}, map[string]bool{}
	for _, v := range s.Vehicles {
		for i, spell := range s.spells(v, s.Port) {
			if i == 0 {
				first[spell.Role]++
			}
			if len(spell.View) > 0 {
				ofMembers[spell.Role] = true
			}
			seconds[spell.Role] += (spell.to - spell.from).Seconds()
			s.Judged = s.Judged || len(spell.Stale)+len(spell.Missing) > 0
		}
	}
	// The role that most vehicles start in stays grey.
	delete(seconds, Commonest(first))
	delete(seconds, "")
	s.roleMarks = map[string]canvas.Mark{}
	for i, role := range slices.SortedFunc(maps.Keys(seconds), func(a, b string) int { return cmp.Or(cmp.Compare(seconds[b], seconds[a]), cmp.Compare(a, b)) }) {
		s.roleMarks[role] = nthMark(i)
	}
	switch {
	case !s.Reports:
		s.Colouring = BySpeed
	case s.Led:
		s.Colouring = ByGroup
	case !grouped, s.Moving && len(ofMembers) > 1:
		s.Colouring = ByRole
	case s.Crowded && s.Judged:
		// A crowd's views overlap until all are one group.
		s.Colouring = ByView
	default:
		s.Colouring = ByGroup
	}
}

// TruckMeaning is the legend's entry for a vehicle of which IsTruck holds.
const TruckMeaning = "truck or bus"

// IsTruck reports whether a vehicle stands well above a car's antenna.
func IsTruck(v *recording.Vehicle) bool { return v.Height >= 2.5 && v.Length >= 6 }
