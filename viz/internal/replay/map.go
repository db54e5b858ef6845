package replay

type worldMap struct {
	Buildings [][][]float64 `json:"buildings"`
	Lanes     []lane        `json:"lanes"`
	Junctions [][]float64   `json:"junctions"`
}

type lane struct {
	Shape    []float64 `json:"shape"`
	Width    float64   `json:"width"`
	Internal bool      `json:"internal"`
}

func (g *gatherer) worldMap() worldMap {
	m := worldMap{[][][]float64{}, []lane{}, [][]float64{}}
	if g.Ring {
		return m
	}
	for _, building := range g.Map.Buildings {
		rings := [][]float64{}
		for _, ring := range building {
			rings = append(rings, g.flat(ring...))
		}
		m.Buildings = append(m.Buildings, rings)
	}
	for _, l := range g.Map.Lanes {
		m.Lanes = append(m.Lanes, lane{g.flat(l.Shape...), l.Width, l.Internal})
	}
	for _, j := range g.Map.Junctions {
		m.Junctions = append(m.Junctions, g.flat(j.Outline...))
	}
	return m
}
