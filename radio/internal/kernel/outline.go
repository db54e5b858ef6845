package kernel

import "math"

// HalfStrip is half the width in metres of the strip over which the way through a building is averaged.
const HalfStrip = 1

// Walls are eight walls of one building, from (X0, Y0) to (X1, Y1) relative to its centre. Spare ones have no length.
type Walls struct {
	X0, Y0, X1, Y1 [Lanes]float32
}

// A Passage is how a link passes one building. In the link's frame, x runs from 0 to Length and y to the left.
type Passage struct {
	// The link goes along the unit vector (AlongX, AlongY), and the building's centre is at (X, Y) in its frame.
	AlongX, AlongY, Length, X, Y float32
	// Outline has at least one Walls.
	Outline []Walls

	// Walls is the mean number of walls that the lines of the strip cut. Area is ±∮ y dx, the building's area in the strip.
	Walls, Area float32
	// Left and Right are the greatest h·|h|·(d1 + d2)/(d1·d2) of any vertex on each side, which is v·|v|·λ/2.
	Left, Right float32
	// Crossed is 1 if the middle line cuts a wall.
	Crossed int32
}

// RunPassages fills in the results of each.
func RunPassages(passages []Passage) {
	if !runPassagesVector(passages) {
		for i := range passages {
			passages[i].run()
		}
	}
}

func (p *Passage) run() {
	outline := p.Outline
	var walls, area [Lanes]float32
	p.Left, p.Right, p.Crossed = -math.MaxFloat32, -math.MaxFloat32, 0
	frame := func(x, y float32) (float32, float32) {
		return (float32(p.AlongX*x) + float32(p.AlongY*y)) + p.X, (float32(p.AlongX*y) - float32(p.AlongY*x)) + p.Y
	}
	between := func(x float32) float32 { return Lesser(greater(x, 0), p.Length) }
	for w := range outline {
		for lane := range Lanes {
			x0, y0 := frame(outline[w].X0[lane], outline[w].Y0[lane])
			x1, y1 := frame(outline[w].X1[lane], outline[w].Y1[lane])
			perDistance := p.Length / greater(float32(x1*(p.Length-x1)), float32(p.Length*LeastFresnelDistance))
			left, right := y1, 0-y1
			p.Left, p.Right = greater(float32(float32(left*Abs(left))*perDistance), p.Left), greater(float32(float32(right*Abs(right))*perDistance), p.Right)

			run, perRise := x1-x0, 1/(y1-y0)
			if crossing := x0 - float32(float32(y0*perRise)*run); (y0 > 0) != (y1 > 0) && Lesser(crossing, p.Length-crossing) > 0 {
				p.Crossed = 1
			}
			// The wall is in the strip from (xIn, yIn) to (xOut, yOut). Where 0/0 comes up, clamp makes it 0.
			yIn, yOut := Lesser(greater(y0, -HalfStrip), HalfStrip), Lesser(greater(y1, -HalfStrip), HalfStrip)
			xIn, xOut := x0+float32(clamp(float32((yIn-y0)*perRise))*run), x1-float32(clamp(float32((y1-yOut)*perRise))*run)
			in, out := between(xIn), between(xOut)
			middle := yIn + float32(clamp((float32((in+out)*0.5)-xIn)/(xOut-xIn))*(yOut-yIn))
			area[lane] += (float32((in-between(x0))*yIn) + float32((between(x1)-out)*yOut)) + float32((out-in)*middle)

			// It counts by the share of the strip that it spans, and fades in over the first metre past each antenna.
			perSpan := 1 / (Abs(xOut-xIn) + 1)
			fade := float32(clamp(float32(greater(xIn, xOut)*perSpan)) * clamp(float32((p.Length-Lesser(xIn, xOut))*perSpan)))
			walls[lane] += float32(float32(Abs(yOut-yIn)*0.5) * fade)
		}
	}
	p.Walls, p.Area = sumOfLanes(&walls), sumOfLanes(&area)
}

func sumOfLanes(v *[Lanes]float32) float32 {
	return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]))
}

// KnifeEdge returns J(v) in dB, to within 0.002.
func KnifeEdge(v float32) float32 {
	v = max(v, ClearV) - constants.tenth
	return max(6.9-float32(2*constants.lossPerOctave*log2(Sqrt(float32(v*v)+1)+v)), 0)
}
