package scene

import (
	"cmp"
	"math"

	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/viz/internal/story"
)

const gutter = 12

// Sheet draws several moments in rows, with one legend.
func (f *Figure) Sheet(moments []*story.Moment) (*canvas.Canvas, error) {
	const captionHeight, rowGap, smallestCell, clockWidth = 24, 6, 60, 60
	cell := *f
	cell.Hidden = append([]string{Table, CloseUp}, f.Hidden...)
	columns := f.sheetColumns(len(moments))
	rows := (len(moments) + columns - 1) / columns
	shots := make([]shot, len(moments))
	for i, m := range moments {
		shots[i] = cell.shoot(m)
	}
	shareScale(shots)
	cramped := false
	page, err := f.Page("", "", func(model *canvas.Canvas, legend *canvas.Legend) *canvas.Canvas {
		width := (model.Width+gutter)/float64(columns) - gutter
		pitch := min(0.88*width, f.usualHeight(shots[0].framing, width, true)) + captionHeight + rowGap
		if model.Height > 0 {
			pitch = (model.Height + rowGap) / float64(rows)
		} else if f.layout() == RoadLayout {
			pitch = f.stripHeight(shots[0].stretch)*float64((shots[0].stretch.strips+2)/3) + captionHeight + rowGap
		}
		sheet := model.Panel(model.Width, pitch*float64(rows)-rowGap)
		one := *model
		one.Width, one.Height = width, pitch-captionHeight-rowGap
		if cramped = min(one.Width, one.Height) < smallestCell; cramped {
			return sheet
		}
		for i, s := range shots {
			corner := canvas.Pt(float64(i%columns)*(width+gutter), float64(i/columns)*pitch)
			font, text := canvas.Font{Size: 12, Colour: canvas.Muted}, f.caption(s)
			if sheet.Measure(font, text) > width-clockWidth && s.frame == nil && f.Reports {
				text = cmp.Or(f.DescribeGroups(s.Within(f.Region)), text)
			}
			if e := f.event(s); e != nil {
				font.Colour, text = eventColour(e), e.Text
			}
			used := 8 + sheet.Text(canvas.Font{Bold: true}, corner.Add(canvas.Pt(0, 11)), story.Clock(s.At))
			sheet.Text(font, corner.Add(canvas.Pt(used, 11)), sheet.Shorten(font, text, width-used))
			sheet.Paste(cell.body(&one, s, legend), corner.Add(canvas.Pt(0, captionHeight)))
		}
		return sheet
	})
	if cramped {
		return nil, errCramped
	}
	return page, err
}

// shareScale lets the cells be compared.
func shareScale(shots []shot) {
	var reach, need float64
	road := shots[0].stretch
	for _, s := range shots {
		reach, need = max(reach, s.reach), max(need, s.need)
		road = road.union(s.stretch)
	}
	for i := range shots {
		shots[i].reach, shots[i].need, shots[i].stretch = reach, need, road
	}
}

func (f *Figure) sheetColumns(count int) int {
	switch {
	case f.layout() == RoadLayout:
		return 1
	case count <= 3:
		return count
	}
	return int(math.Ceil(math.Sqrt(float64(count))))
}
