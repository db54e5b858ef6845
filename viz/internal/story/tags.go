package story

import (
	"cmp"
	"image/color"
	"slices"

	"github.com/vanemu/vanemu/internal/canvas"
)

// A Rank says how much a vehicle's label matters.
type Rank int

// The ranks, the most important first.
const (
	RankUnsafe Rank = iota
	RankSubject
	RankLeader
	RankRare
	RankEngaged
	RankOther
)

// Rank returns how much a vehicle's label matters.
func (m *Moment) Rank(a *Actor) Rank {
	switch {
	case m.Unsafe(a):
		return RankUnsafe
	case m.Event != nil && slices.Contains(m.Event.Nodes, a.ID):
		return RankSubject
	case a.Leads():
		return RankLeader
	case a.Followed != nil, m.RareRole(a):
		return RankRare
	case a.Engaged() || a.Gone:
		return RankEngaged
	}
	return RankOther
}

// Note returns what a vehicle's label says after its name, which is nothing if its role goes without saying.
func (m *Moment) Note(a *Actor, rank Rank) string {
	const fewGroups = 3
	switch role := a.Status.Role; {
	case a.Gone:
		return "left"
	case a.Leads() && len(m.Groups) > fewGroups:
	case a.Leads():
		return cmp.Or(role, "leader")
	case a.Followed != nil && len(a.Followed.Members) == 1:
		return "chosen by " + a.Followed.Members[0].Name
	case a.Followed != nil:
		return "chosen by others"
	case rank <= RankSubject || !m.roles().usual(role):
		return role
	}
	return ""
}

// RareRole reports whether its role sets a vehicle apart in a crowd, as being the last of a jam does.
func (m *Moment) RareRole(a *Actor) bool {
	c := m.roles()
	return !a.Leads() && !c.usual(a.Status.Role) && c.counts[a.Status.Role] <= 4 && c.total >= 40
}

// A census counts the roles of those who do not lead.
type census struct {
	counts map[string]int
	total  int
	// following is the commonest role among followers.
	following string
}

func (m *Moment) roles() *census {
	if m.census != nil {
		return m.census
	}
	c, following := &census{counts: map[string]int{}}, map[string]int{}
	for _, a := range m.Actors {
		if a.Reporting && !a.Leads() {
			c.counts[a.Status.Role]++
			c.total++
		}
		if a.Follows() {
			following[a.Status.Role]++
		}
	}
	c.following, m.census = Commonest(following), c
	return c
}

func (c *census) usual(role string) bool {
	return role == "" || role == c.following || c.counts[role] > 6
}

// Plate returns the colours of an important label. A leader's has its group's, and any unsafe one a red edge.
func (s *Story) Plate(m *Moment, a *Actor) (fill, edge color.NRGBA) {
	if fill = canvas.Ink; m.Unsafe(a) {
		fill, edge = canvas.Paper, canvas.Alarm
	}
	if a.Leads() {
		fill = s.GroupColour(a.Group)
	}
	return fill, edge
}
