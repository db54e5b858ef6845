package analysis

// A distribution sums chances over small numbers, and lists those that have any.
type distribution struct {
	// chances is indexed by the number.
	chances []float64
	support []int
}

func (d *distribution) add(number int, chance float64) {
	if chance == 0 {
		return
	}
	for len(d.chances) <= number {
		d.chances = append(d.chances, 0)
	}
	if d.chances[number] == 0 {
		d.support = append(d.support, number)
	}
	d.chances[number] += chance
}

// drain appends the distribution to list, and empties it.
func (d *distribution) drain(list []branch) []branch {
	for _, number := range d.support {
		list = append(list, branch{number, d.chances[number]})
		d.chances[number] = 0
	}
	d.support = d.support[:0]
	return list
}
