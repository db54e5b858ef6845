package scene

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/internal/words"
	"github.com/vanemu/vanemu/viz/internal/story"
)

const rowHeight = 20

var (
	cellFont = canvas.Font{Size: 12}
	headFont = canvas.Font{Size: 11, Colour: canvas.Muted}
)

// A table lists what each vehicle in sight believes: its role, leader, light and view.
type table struct {
	*panel
	sheet *canvas.Canvas
	rows  []*story.Actor
}

// drawTable returns the height that it takes.
func (p *panel) drawTable(sheet *canvas.Canvas, rows int) float64 {
	t := &table{panel: p, sheet: sheet}
	remark := t.chooseRows(rows)
	sheet.Text(canvas.Font{Bold: true}, canvas.Pt(0, 9), "What each vehicle believes")
	for i, a := range t.rows {
		y := rowY(i)
		if t.Unsafe(a) {
			sheet.Fill(canvas.Fade(canvas.Alarm, 0.13), canvas.Corners(canvas.Rect(0, y-rowHeight/2, sheet.Width, rowHeight)))
		}
		if i == 0 || a.Group != t.rows[i-1].Group {
			sheet.Line(canvas.Pen{Colour: canvas.Rule, Width: 1}, canvas.Pt(0, y-rowHeight/2), canvas.Pt(sheet.Width, y-rowHeight/2))
		}
		drawLook(sheet, t.listedLook(a), canvas.Pt(9, y), 3.8)
	}
	x := t.textColumn(22, "vehicle", 0.24, func(a *story.Actor) string { return a.Name })
	x = t.textColumn(x, "role", 0.25, func(a *story.Actor) string { return a.Status.Role })
	x = t.textColumn(x, "leader", 0.2, func(a *story.Actor) string {
		if a.Status.Leader == emu.NoNode {
			return ""
		}
		return t.Name(a.Status.Leader)
	})
	t.viewColumn(t.lightColumn(x))
	if remark == "" {
		return rowY(len(t.rows)) - rowHeight/2
	}
	sheet.Text(headFont, canvas.Pt(0, rowY(len(t.rows))), sheet.Shorten(headFont, remark, sheet.Width))
	return rowY(len(t.rows)) + rowHeight/2
}

// rowY returns the middle of a row. Row -1 holds the columns' names.
func rowY(row int) float64 { return 2.9*rowHeight + float64(row)*rowHeight }

// chooseRows picks up to room rows, and returns a remark on those left out.
func (t *table) chooseRows(room int) string {
	all := filter(t.inSight, func(a *story.Actor) bool { return a.Reporting })
	if t.Junction != nil && t.zoomed() && t.layout() == MapLayout {
		all = filter(t.Actors, func(a *story.Actor) bool { return a.Reporting && (a.Engaged() || t.sees(a)) })
	}
	t.rows = slices.Clone(all)
	slices.SortStableFunc(t.rows, t.compareRows)
	remark := ""
	if len(t.rows) > room {
		remark = ", who agree with their leader or take no part"
		t.rows = filter(t.rows, func(a *story.Actor) bool {
			return t.rank(a) <= story.RankLeader || a.Engaged() && !t.agreesWithLeader(a)
		})
	}
	if len(t.rows) > room {
		remark = ""
		slices.SortStableFunc(t.rows, func(a, b *story.Actor) int { return cmp.Compare(t.rank(a), t.rank(b)) })
		t.rows = t.rows[:max(0, room)]
		slices.SortStableFunc(t.rows, t.compareRows)
	}
	switch left := len(all) - len(t.rows); {
	case len(all) == 0:
		return "No vehicle in sight takes part."
	case left > 0:
		return words.More(left) + remark
	}
	return ""
}

// compareRows orders by group, each leader first, and puts those that take no part last.
func (t *table) compareRows(a, b *story.Actor) int {
	if t.seats != nil && t.fewSeats() {
		return 0
	}
	key := func(a *story.Actor) []int {
		switch {
		case a.Leads():
			return []int{slices.Index(t.Groups, a.Group), 0}
		case a.Group != nil:
			return []int{slices.Index(t.Groups, a.Group), 1}
		case a.Engaged():
			return []int{len(t.Groups), 0}
		}
		return []int{len(t.Groups), 1}
	}
	return slices.Compare(key(a), key(b))
}

func (t *table) agreesWithLeader(a *story.Actor) bool {
	if !a.Follows() || t.Astray(a) {
		return false
	}
	view := t.Actor(a.Status.Leader).Status.View
	return (len(view) == 0 || slices.Contains(view, a.ID)) && (len(a.Status.View) == 0 || slices.Equal(a.Status.View, view))
}

// textColumn draws a column no wider than a share of the table, unless it is empty, and returns where it ends.
func (t *table) textColumn(x float64, name string, share float64, text func(*story.Actor) string) float64 {
	width := 0.0
	for i, a := range t.rows {
		font := cellFont
		font.Bold = a.Leads()
		width = max(width, t.sheet.Text(font, canvas.Pt(x, rowY(i)), t.sheet.Shorten(font, text(a), share*t.sheet.Width)))
	}
	// In an animation the columns keep their places.
	if t.steady && (name != "leader" || t.Led) {
		width = 0.72 * share * t.sheet.Width
	}
	if width == 0 {
		return x
	}
	return x + 12 + max(width, t.sheet.Text(headFont, canvas.Pt(x, rowY(-1)), name))
}

func (t *table) lightColumn(x float64) float64 {
	end := x
	for i, a := range t.rows {
		if light := a.Believes(); light != emu.NoLight && t.shows(Lights) {
			lamp(light)(t.sheet, canvas.Pt(x+10, rowY(i)))
			t.addLightToLegend(light)
			end = x + 34
		}
	}
	if end > x {
		t.sheet.Text(headFont, canvas.Pt(x, rowY(-1)), "light")
	}
	return end
}

// viewColumn is a grid with a column for each member, if that fits, and otherwise lists of names.
func (t *table) viewColumn(x float64) {
	var members []emu.NodeID
	for _, a := range t.rows {
		members = append(append(members, a.Status.View...), a.Status.Missing...)
	}
	slices.Sort(members)
	if members = slices.Compact(members); len(members) == 0 {
		return
	}
	room, pitch := t.sheet.Width-x, 16.0
	for _, id := range members[:min(len(members), int(room/pitch)+1)] {
		pitch = max(pitch, t.sheet.Measure(headFont, t.Name(id))+5)
	}
	holders, fits := filter(t.rows, func(a *story.Actor) bool { return len(a.Status.View) > 0 }), pitch*float64(len(members)) <= room
	if (!fits || len(holders) == 1) && t.holderColumns(x, holders, members) {
		return
	}
	if !fits {
		t.sheet.Text(headFont, canvas.Pt(x, rowY(-1)), "view")
		for i, a := range t.rows {
			t.listView(a, canvas.Pt(x, rowY(i)))
		}
		return
	}
	pitch = max(pitch, min(24, room/float64(len(members))))
	t.sheet.Text(headFont, canvas.Pt(x+3, rowY(-1)-14), t.sheet.Shorten(headFont, "has in view", room))
	for column, id := range members {
		centre := x + (float64(column)+0.5)*pitch
		t.sheet.Text(canvas.Font{Size: headFont.Size, Align: canvas.Centre}, canvas.Pt(centre, rowY(-1)), t.Name(id))
		for i, a := range t.rows {
			t.drawCell(a, id, canvas.Pt(centre, rowY(i)))
		}
	}
}

// holderColumns turns the grid round, with a column for each of a few views, if every member has a row.
func (t *table) holderColumns(x float64, holders []*story.Actor, members []emu.NodeID) bool {
	const pitch = 52
	if x+pitch*float64(len(holders)) > t.sheet.Width || len(filter(t.rows, func(a *story.Actor) bool { return slices.Contains(members, a.ID) })) < len(members) {
		return false
	}
	t.sheet.Text(headFont, canvas.Pt(x+3, rowY(-1)-14), t.sheet.Shorten(headFont, "in the view of", t.sheet.Width-x-3))
	for column, holder := range holders {
		font, centre := canvas.Font{Size: headFont.Size, Align: canvas.Centre}, x+(float64(column)+0.5)*pitch
		t.sheet.Text(font, canvas.Pt(centre, rowY(-1)), t.sheet.Shorten(font, holder.Name, pitch-4))
		for i, a := range t.rows {
			t.drawCell(holder, a.ID, canvas.Pt(centre, rowY(i)))
		}
	}
	return true
}

// faultOf returns the way in which a member is wrong in a vehicle's view, or nil.
func (t *table) faultOf(a *story.Actor, id emu.NodeID) *faultKind {
	for i := range faultKinds {
		if kind := &faultKinds[i]; slices.Contains(kind.of(&a.Status), id) && t.shows(Faults) {
			t.legend.Add(orderFault, kind.label, kind.icon)
			return kind
		}
	}
	return nil
}

func (t *table) drawCell(a *story.Actor, id emu.NodeID, at geom.Point) {
	colour := t.GroupColour(a.Group)
	if kind := t.faultOf(a, id); kind != nil {
		kind.badge(t.sheet, at, 4.5)
	} else if slices.Contains(a.Status.View, id) {
		t.sheet.Fill(colour, canvas.Rounded(geom.Bounds(at).Grow(5), 2))
	} else if len(a.Status.View) > 0 {
		t.sheet.Fill(canvas.Rule, canvas.Circle.Ring(at, 1.2))
	}
}

// listView writes a view's members, the wrong ones first, as far as there is room.
func (t *table) listView(a *story.Actor, at geom.Point) {
	const badgeWidth, moreWidth = 11, 26
	right := filter(a.Status.View, func(id emu.NodeID) bool { return !slices.Contains(a.Status.Stale, id) })
	members := slices.Concat(a.Status.Stale, a.Status.Missing, right)
	if !t.shows(Faults) {
		members = a.Status.View
	}
	for i, id := range members {
		font, indent, reserve := canvas.Font{Size: 11}, 0.0, float64(moreWidth*min(1, len(members)-1-i))
		kind := t.faultOf(a, id)
		if kind != nil {
			font.Colour, font.Bold, indent = canvas.Caution, true, badgeWidth
		}
		if at.X+indent+t.sheet.Measure(font, t.Name(id))+reserve > t.sheet.Width {
			t.sheet.Text(headFont, at, fmt.Sprintf("+%d", len(members)-i))
			return
		}
		if kind != nil {
			kind.badge(t.sheet, at.Add(canvas.Pt(4.5, 0)), 3.8)
		}
		at.X += indent + 6 + t.sheet.Text(font, at.Add(canvas.Pt(indent, 0)), t.Name(id))
	}
}
