package linkpictures

import (
	"math"
	"slices"
)

// clustered returns the matrix with each node next to the one whose links are most like its own, so that groups
// that hear each other show as blocks.
func (m Matrix) clustered() Matrix {
	count := len(m.Nodes)
	rows := make([][]float32, count)
	for i := range rows {
		rows[i] = make([]float32, count)
		rows[i][i] = 2
	}
	for _, l := range m.Links {
		if l.Offered > 0 {
			rows[l.From][l.To] += float32(l.share())
			rows[l.To][l.From] += float32(l.share())
		}
	}
	names, place, placed := make([]string, count), make([]int, count), make([]bool, count)
	// Starting from a row of nothing puts first the node that hears least, which is at an edge of the network.
	last := make([]float32, count)
	for i := range names {
		next, least := 0, float32(math.Inf(1))
		for node, row := range rows {
			if placed[node] {
				continue
			}
			if d := difference(last, row); d < least {
				next, least = node, d
			}
		}
		names[i], place[next], placed[next], last = m.Nodes[next], i, true, rows[next]
	}
	m.Nodes, m.Links = names, slices.Clone(m.Links)
	for i, l := range m.Links {
		m.Links[i].From, m.Links[i].To = place[l.From], place[l.To]
	}
	return m
}

func difference(a, b []float32) (squares float32) {
	for i, x := range a {
		squares += (x - b[i]) * (x - b[i])
	}
	return squares
}
