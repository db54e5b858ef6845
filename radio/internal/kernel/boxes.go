package kernel

// Boxes are eight rectangles, each of which lies along its own unit vector. A spare one has a negative size.
type Boxes struct {
	X, Y, ForwardX, ForwardY, HalfLength, HalfWidth [Lanes]float32
}

// A Segment has its middle at (X, Y), and lies along a unit vector. It meets the boxes that it comes within Margin of.
type Segment struct {
	X, Y, AlongX, AlongY, HalfLength, Margin float32
}

// Meetings are pairs of a segment and a box, by their numbers.
type Meetings struct{ Segments, Boxes []int32 }

// A Sieve takes some segments down one level of a tree of boxes, in which box b has the children Level[b].
type Sieve struct {
	Segments []Segment
	Level    []Boxes
	// Parents are the meetings in the level above, and Met is the result. Child c of box b has the number 8b + c.
	Parents, Met Meetings
}

// Run fills in the result, reusing its arrays. It keeps the order of Parents.
func (s *Sieve) Run() {
	most := Lanes * len(s.Parents.Boxes)
	s.Met = Meetings{Resized(s.Met.Segments, most), Resized(s.Met.Boxes, most)}
	count, done := s.runVector()
	if !done {
		count = s.runEach()
	}
	s.Met = Meetings{s.Met.Segments[:count], s.Met.Boxes[:count]}
}

// runEach looks for a gap across the segment, along the box and across the box. They meet if there is none.
func (s *Sieve) runEach() (count int) {
	for i, parent := range s.Parents.Boxes {
		g, b := &s.Segments[s.Parents.Segments[i]], &s.Level[parent]
		for lane := range int32(Lanes) {
			x, y, forwardX, forwardY := b.X[lane]-g.X, b.Y[lane]-g.Y, b.ForwardX[lane], b.ForwardY[lane]
			cos, sin := Abs(float32(g.AlongX*forwardX)+float32(g.AlongY*forwardY)), Abs(float32(g.AlongX*forwardY)-float32(g.AlongY*forwardX))
			across := Abs(float32(g.AlongX*y)-float32(g.AlongY*x)) - (float32(sin*b.HalfLength[lane]) + float32(cos*b.HalfWidth[lane]))
			ahead := (Abs(float32(forwardX*x)+float32(forwardY*y)) - b.HalfLength[lane]) - float32(cos*g.HalfLength)
			aside := (Abs(float32(forwardX*y)-float32(forwardY*x)) - b.HalfWidth[lane]) - float32(sin*g.HalfLength)
			s.Met.Segments[count], s.Met.Boxes[count] = s.Parents.Segments[i], Lanes*parent+lane
			count += One(greater(greater(ahead, aside), across) <= g.Margin)
		}
	}
	return count
}
