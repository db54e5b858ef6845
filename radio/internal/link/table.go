package link

import (
	"slices"

	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/propagation"
)

// maxClasses bounds the tables of path loss, of which each pair of antenna heights needs one.
const maxClasses = 32

// tables holds a smooth model's losses. Each height of antenna is a class, until there are too many.
type tables struct {
	heights []float64
	// byClass has, for the sender's class, the tables to each class, one after another.
	byClass [maxClasses][]float32
	// classes has each node's class, and starts the start of its table among those of a sender.
	classes []int
	starts  []int32
	// untabled says that some node has had no class.
	untabled bool
}

// classOf returns a height's class, or -1 if the model has to be asked about each of its links.
func (b *Budget) classOf(height float64) int {
	if class := slices.Index(b.heights, height); class >= 0 {
		return class
	}
	if _, smooth := b.model.(propagation.Smooth); !smooth || len(b.heights) == maxClasses {
		b.untabled = true
		return -1
	}
	b.heights = append(b.heights, height)
	return len(b.heights) - 1
}

// fillTables completes the tables from a class. A sender without a class gets some that must not be believed.
func (b *Budget) fillTables(class int) {
	if len(b.heights) == 0 {
		b.byClass[0] = kernel.Resized(b.byClass[0], kernel.Knots)
		return
	}
	class = max(class, 0)
	losses := &b.byClass[class]
	for _, rxHeight := range b.heights[len(*losses)/kernel.Knots:] {
		link := propagation.Link{TxHeight: b.heights[class], RxHeight: rxHeight, Wavelength: b.wavelength}
		for knot := range kernel.Knots {
			link.Ground = kernel.KnotDistance(knot)
			*losses = append(*losses, b.loss(link))
		}
	}
}
