package kernel

import (
	"math"

	"github.com/vanemu/vanemu/emu/geom"
)

// Lengths in metres that shape the loss at a vehicle. Package diffraction explains them.
const (
	// LeastFresnelDistance bounds d1·d2/(d1 + d2) from below, where the far-field formula fails.
	LeastFresnelDistance = 2
	// A vehicle counts in full up to half its reach from the nearer end, and not at all past its reach.
	// LowReach is that of one that is lower than both antennas, and TallReach that of any other.
	LowReach, TallReach = 80, 300
	// ClearV is a diffraction parameter under which an edge costs nothing.
	ClearV = -0.79
)

// A Screen is a vehicle as an obstacle.
type Screen struct {
	Centre geom.Point
	// The vehicle points along the unit vector (ForwardX, ForwardY).
	ForwardX, ForwardY            float32
	HalfLength, HalfWidth, Height float32
	// Owner is the vehicle's slot. It does not screen its own antenna.
	Owner int32
}

// A Box is left, bottom, right and top.
type Box [4]float32

// Screens are the vehicles of a scene, with their bounding boxes in arrays of their own for a quick first look.
type Screens struct {
	List []Screen
	// Each of these has Lanes spare entries at its end.
	Left, Bottom, Right, Top []float32
}

// A Run is those of some screens in a row whose boxes meet a box.
type Run struct {
	First, End int32
	Box
}

// A Fan is eight links from one sender, and what they lose at the screens seen so far.
type Fan struct {
	Origin geom.Point
	Height float32
	Owner  int32
	// TwoOverWavelength is 2/λ.
	TwoOverWavelength float32

	// Each link goes Length metres along the unit vector (AlongX, AlongY), and rises by Slope metres in each.
	AlongX, AlongY, Length, Slope [Lanes]float32
	// LowerHeight is that of the lower of its two antennas.
	LowerHeight [Lanes]float32
	Receiver    [Lanes]int32
	// Zone is ClearV²·λ/2, or 0 for a link of which only Blocked is wanted.
	Zone [Lanes]float32

	// Near and Far are the greatest losses in dB that count for the sender's end and for the receiver's.
	Near, Far [Lanes]float32
	// Blocked is not 0 if a screen that counts stands in the straight line.
	Blocked [Lanes]int32

	// The assembly lists the screens of the runs, and then the candidates: those that any link comes close to.
	listed     []int32
	candidates []candidate
}

// A candidate is a screen in the frame of each link, with what the assembly hands from loop to loop.
// Its perReach is 2/reach, or 0 where the link does not come close.
//
//nolint:unused // The assembly reads and writes it.
type candidate struct {
	along, left, cos, sin, perReach           [Lanes]float32
	weight, back, front, frontLeft, halfWidth [Lanes]float32
	leftV, rightV, roofV, passed, farShare    [Lanes]float32
	screen                                    int64
	_                                         [3]int64
}

// An Extent bounds a fan.
type Extent struct {
	// Ends holds the receivers, relative to the sender, and Along the origin and the links' unit vectors.
	Ends, Along Box
	// Lowest is the height of the lowest antenna.
	Lowest float32
}

// Aim completes a fan whose AlongX and AlongY hold the ways to the receivers, and LowerHeight their heights.
func (f *Fan) Aim() (e Extent) {
	f.Near, f.Far, f.Blocked = [Lanes]float32{}, [Lanes]float32{}, [Lanes]int32{}
	if !f.aimVector(&e) {
		f.aimEach(&e)
	}
	return e
}

func (f *Fan) aimEach(e *Extent) {
	include := func(box *Box, x, y float32) {
		*box = Box{Lesser(box[0], x), Lesser(box[1], y), greater(box[2], x), greater(box[3], y)}
	}
	*e = Extent{Ends: Box{f.AlongX[0], f.AlongY[0], f.AlongX[0], f.AlongY[0]}, Lowest: f.Height}
	for lane, length := range f.Length {
		include(&e.Ends, f.AlongX[lane], f.AlongY[lane])
		f.AlongX[lane], f.AlongY[lane], f.Slope[lane] = f.AlongX[lane]/length, f.AlongY[lane]/length, (f.LowerHeight[lane]-f.Height)/length
		include(&e.Along, f.AlongX[lane], f.AlongY[lane])
		f.LowerHeight[lane] = Lesser(f.LowerHeight[lane], f.Height)
		e.Lowest = Lesser(e.Lowest, f.LowerHeight[lane])
	}
}

// Pass takes the links past some runs of screens.
func (f *Fan) Pass(screens *Screens, runs []Run) {
	if len(runs) > 0 && !f.passVector(screens, runs) {
		f.passEach(screens, runs)
	}
}

func (f *Fan) passEach(screens *Screens, runs []Run) {
	for _, run := range runs {
		for i := run.First; i < run.End; i++ {
			if screens.Right[i] < run.Box[0] || screens.Top[i] < run.Box[1] || screens.Left[i] > run.Box[2] || screens.Bottom[i] > run.Box[3] {
				continue
			}
			s := &screens.List[i]
			x, y := float32(s.Centre.X-f.Origin.X), float32(s.Centre.Y-f.Origin.Y)
			for lane := range Lanes {
				along := float32(f.AlongX[lane]*x) + float32(f.AlongY[lane]*y)
				left := float32(f.AlongX[lane]*y) - float32(f.AlongY[lane]*x)
				cos := float32(f.AlongX[lane]*s.ForwardX) + float32(f.AlongY[lane]*s.ForwardY)
				sin := float32(f.AlongX[lane]*s.ForwardY) - float32(f.AlongY[lane]*s.ForwardX)
				gap := Abs(left) - (float32(Abs(sin)*s.HalfLength) + s.HalfWidth)
				nearer, perReach := Lesser(along, f.Length[lane]-along), constants.perTallReach
				if s.Height < f.LowerHeight[lane] {
					perReach = constants.perLowReach
				}
				depth := nearer + s.HalfLength
				if depth > 0 && float32(gap*Abs(gap)) <= float32(f.Zone[lane]*(depth+LeastFresnelDistance)) &&
					float32((nearer-s.HalfLength)*perReach) < 2 && s.Owner != f.Owner && s.Owner != f.Receiver[lane] {
					f.diffract(lane, s, along, left, cos, sin, perReach)
				}
			}
		}
	}
}

// diffract takes one link past a screen whose centre lies along and to the left of it, and which is turned by an angle.
func (f *Fan) diffract(lane int, s *Screen, along, left, cos, sin, perReach float32) {
	c, length := &constants, f.Length[lane]
	if math.Signbit(float64(cos)) {
		cos, sin = -cos, -sin
	}
	halfAlong, halfLeft, halfWidth := greater(float32(cos*s.HalfLength), c.tiny), float32(sin*s.HalfLength), float32(cos*s.HalfWidth)

	// The two ends of the screen's axis, cut off at the antennas.
	back, front := along-halfAlong, along+halfAlong
	weight := clamp(Lesser(front, length-back))
	back, front = Lesser(greater(back, 0), length), Lesser(greater(front, 0), length)
	weight = float32(weight * clamp(2-float32(Lesser(back, length-front)*perReach)))
	drift := halfLeft / halfAlong
	backLeft, frontLeft := left-float32(Lesser(halfAlong, along)*drift), left+float32(Lesser(halfAlong, length-along)*drift)
	backV, frontV := f.vPerMetre(back, length), f.vPerMetre(front, length)

	over := s.Height - f.Height
	leftV := greater(float32((halfWidth+backLeft)*backV), float32((halfWidth+frontLeft)*frontV))
	rightV := greater(float32((halfWidth-backLeft)*backV), float32((halfWidth-frontLeft)*frontV))
	roofV := greater(float32((over-float32(f.Slope[lane]*back))*backV), float32((over-float32(f.Slope[lane]*front))*frontV))
	if Lesser(Lesser(leftV, rightV), Lesser(roofV, weight)) > 0 {
		f.Blocked[lane] = -1
	}

	passed := float32(((edgeGain(leftV) + edgeGain(rightV)) + edgeGain(roofV)) * c.edgeScale)
	loss := float32(float32(log2(Lesser(greater(passed, c.leastPassed), 1))*c.lossPerOctave) * weight)

	// The receiver's share is 3t² - 2t³, at a share t of the way.
	t := clamp(along / length)
	far := float32(loss * float32(float32(t*t)*(c.three-(t+t))))
	f.Near[lane], f.Far[lane] = greater(loss-far, f.Near[lane]), greater(far, f.Far[lane])
}

// vPerMetre returns the diffraction parameter of an edge that reaches 1 m past the line: √(2·(d1 + d2)/(λ·d1·d2)).
func (f *Fan) vPerMetre(at, length float32) float32 {
	return Sqrt(float32(f.TwoOverWavelength*length) / greater(float32(at*(length-at)), float32(length*LeastFresnelDistance)))
}

// edgeGain returns 10^((6.9 - J(v))/10), which is (√((v - 0.1)² + 1) - (v - 0.1))².
func edgeGain(v float32) float32 {
	v -= constants.tenth
	amplitude := Sqrt(float32(v*v)+1) - v
	return float32(amplitude * amplitude)
}
