package story

import (
	"cmp"
	"maps"
	"math"
	"math/big"
	"math/bits"
	"slices"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/internal/canvas"
)

// The numbers of colours and of shapes have no common factor, so counting through both gives every pair.
const markCount = len(canvas.Palette) * canvas.GroupShapes

func nthMark(n int) canvas.Mark {
	return canvas.Mark{Colour: canvas.Palette[n%len(canvas.Palette)], Shape: canvas.Shape(n % canvas.GroupShapes)}
}

// Mark returns the colour and shape that a leader's group has throughout the run.
func (s *Story) Mark(leader emu.NodeID) canvas.Mark {
	if mark, chosen := s.marks[leader]; chosen {
		return mark
	}
	return nthMark(int(leader))
}

// A life is the time over which a group exists.
type life struct {
	key      emu.NodeID
	from, to emu.Time
	// alive has a bit for each slice of the run, since a vehicle may lead now and again.
	alive big.Int
	// weight is its members' time in it, in seconds.
	weight float64
	mark   int
	// place is where its members were, on average.
	place geom.Point
}

const lifeSlices = 512

type lives map[emu.NodeID]*life

// extend adds a member's time to a group's life.
func (s *Story) extend(all lives, key emu.NodeID, from, to emu.Time) {
	if all[key] == nil {
		all[key] = &life{key: key, from: from}
	}
	l, slice := all[key], s.End()/lifeSlices+1
	l.from, l.to, l.weight = min(l.from, from), max(l.to, to), l.weight+(to-from).Seconds()
	for i := from / slice; i <= to/slice; i++ {
		l.alive.SetBit(&l.alive, int(i), 1)
	}
}

// together returns the number of slices in which two groups both exist.
func (l *life) together(other *life) int {
	count, theirs := 0, other.alive.Bits()
	for i, word := range l.alive.Bits()[:min(len(l.alive.Bits()), len(theirs))] {
		count += bits.OnesCount(uint(word & theirs[i]))
	}
	return count
}

// chooseMarks lets the weightiest groups choose first. Each takes the mark least like those of the groups that
// live at the same time, or just before or after.
func (s *Story) chooseMarks(lit bool) {
	const chosenAtMost = 1000
	if !s.Reports {
		return
	}
	all := lives{}
	if s.followLeaders(all); !s.Led {
		s.followCircles(all)
	}
	ranked := slices.SortedFunc(maps.Values(all), func(a, b *life) int {
		return cmp.Or(cmp.Compare(b.weight, a.weight), cmp.Compare(a.key, b.key))
	})
	dislike := usualDislike
	if len(s.Map.Junctions) > 0 && s.Moving && (lit || !s.InTown()) {
		dislike = dislikeAmongLights
	}
	s.marks = map[emu.NodeID]canvas.Mark{}
	for i, l := range ranked[:min(len(ranked), chosenAtMost)] {
		l.mark = leastLike(l, ranked[:i], dislike, s.InTown())
		s.marks[l.key] = nthMark(l.mark)
	}
}

type perColour [len(canvas.Palette)]float64

// These follow the order of canvas.Palette. Colours of one hue count as somewhat alike, and near traffic lights
// orange, green and olive could be misread.
var (
	hues               = perColour{0, 1, 2, 3, 0, 0, 2}
	usualDislike       = perColour{6: 0.3}
	dislikeAmongLights = perColour{1: 1.5, 2: 3, 6: 3}
)

func leastLike(l *life, others []*life, colours perColour, inTown bool) int {
	var shapes [canvas.GroupShapes]float64
	var costs [markCount]float64
	for _, other := range others {
		nearness := float64(l.together(other))
		if nearness == 0 {
			gap := max(0, (max(l.from, other.from) - min(l.to, other.to)).Seconds())
			nearness = 0.2 / (1 + gap*gap/100)
		}
		if inTown {
			// There are more groups than colours, so it is large neighbours that must differ.
			nearness *= math.Sqrt(other.weight/max((other.to-other.from).Seconds(), 1)) / 20
			nearness /= 1 + math.Pow(l.place.Dist(other.place)/250, 4)
		}
		costs[other.mark] += 100 * nearness
		colours[other.mark%len(colours)] += 2.5 * nearness
		for colour, hue := range hues {
			if hue == hues[other.mark%len(hues)] {
				colours[colour] += 1.5 * nearness
			}
		}
		shapes[other.mark%len(shapes)] += nearness
	}
	for mark := range costs {
		costs[mark] += colours[mark%len(colours)] + shapes[mark%len(shapes)]
	}
	return slices.Index(costs[:], slices.Min(costs[:]))
}

func (s *Story) followLeaders(all lives) {
	for _, v := range s.Vehicles {
		for _, spell := range s.spells(v, s.Port) {
			if spell.Leader != emu.NoNode {
				s.extend(all, spell.Leader, spell.from, spell.to)
				if fix, _ := v.FixAt(spell.from); all[spell.Leader].weight > 0 {
					l := all[spell.Leader]
					l.place = l.place.Lerp(fix.Position, (spell.to-spell.from).Seconds()/l.weight)
				}
			}
		}
	}
}
