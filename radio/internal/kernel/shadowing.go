package kernel

// NormalSteps is the number of spans in a Shadowing's table.
const NormalSteps = 512

// A Texture is the value of 16 random fields at one place, scaled to a vector of length 1.
type Texture [16]float32

// Product returns the scalar product of two textures, with every other sign turned.
func (a *Texture) Product(b *Texture) float32 {
	four := func(i int) float32 {
		return (float32(a[i]*b[i]) - float32(a[i+1]*b[i+1])) + (float32(a[i+2]*b[i+2]) - float32(a[i+3]*b[i+3]))
	}
	return (four(0) + four(4)) + (four(8) + four(12))
}

// A NormalTable has the standard normal value for products from -1 to 1.
type NormalTable [NormalSteps + 2]float32

// At interpolates the table.
func (t *NormalTable) At(product float32) float32 {
	at := float32((product + 1) * (NormalSteps / 2))
	i := int(at)
	return t[i] + float32((t[i+1]-t[i])*(at-float32(i)))
}

// A Shadowing finds the shadowing, in standard deviations, between a sender and some nodes that are not close to it.
type Shadowing struct {
	Sender *Texture
	Nodes  []int32
	// Textures is indexed by node.
	Textures []Texture
	Table    *NormalTable

	// Deviations is the result, in the order of Nodes.
	Deviations []float32
	// steps is room for the assembly.
	steps []int32
}

// Run fills in the result, reusing its array.
func (s *Shadowing) Run() {
	s.Deviations, s.steps = Resized(s.Deviations, len(s.Nodes)), Resized(s.steps, len(s.Nodes))
	s.runFrom(s.runVector())
}

func (s *Shadowing) runFrom(first int) {
	for i := first; i < len(s.Nodes); i++ {
		s.Deviations[i] = s.Table.At(s.Sender.Product(&s.Textures[s.Nodes[i]]))
	}
}
