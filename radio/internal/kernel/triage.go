package kernel

// A Triage finds how many dB each link can lose to obstacles, and moves the links that matter to the front.
// A link has to be worked out while shadowing could keep it alive, or shadowing could be to blame for its loss.
type Triage struct {
	// A link is dead under WeakestDBm, and is not received under LockDBm. All within Radius matter, dead or not.
	PowerDBm, WeakestDBm, LockDBm, Radius float32
	// Shadowing's deviation is OpenSigma with a line of sight, and is within SigmaSpread of MiddleSigma once an obstacle
	// costs BlendDB.
	OpenSigma, MiddleSigma, SigmaSpread, BlendDB float32

	// These are compacted in place. Deviations is shadowing as a loss in standard deviations.
	Nodes                       []int32
	Distances, Deviations, Open []float32
	// PathLevels is Open without the antennas' gains, and may be the same array. It is only read.
	PathLevels []float32

	Budgets, PathLosses []float32
}

// Run shortens every array but PathLevels to the links that matter.
func (t *Triage) Run() {
	t.Budgets, t.PathLosses = Resized(t.Budgets, len(t.Nodes)), Resized(t.PathLosses, len(t.Nodes))
	t.runFrom(t.runVector())
}

func (t *Triage) runFrom(first, kept int) {
	for i := first; i < len(t.Nodes); i++ {
		level, deviation, distance := t.Open[i], t.Deviations[i], t.Distances[i]
		leastShadowing := float32(t.MiddleSigma*deviation) - float32(t.SigmaSpread*Abs(deviation))
		budget := level - Lesser(leastShadowing+t.WeakestDBm, t.LockDBm)
		// Wider shadowing saves no link that is dead both in the open and by the time that it is that wide.
		if inTheOpen := level - Lesser(float32(t.OpenSigma*deviation)+t.WeakestDBm, t.LockDBm); inTheOpen < 0 && budget < t.BlendDB {
			budget = inTheOpen
		}
		t.PathLosses[kept], t.Budgets[kept] = t.PowerDBm-t.PathLevels[i], budget
		t.Nodes[kept], t.Distances[kept], t.Deviations[kept], t.Open[kept] = t.Nodes[i], distance, deviation, level
		kept += One(budget >= 0) | One(distance <= t.Radius)
	}
	t.Nodes, t.Distances, t.Deviations, t.Open = t.Nodes[:kept], t.Distances[:kept], t.Deviations[:kept], t.Open[:kept]
	t.Budgets, t.PathLosses = t.Budgets[:kept], t.PathLosses[:kept]
}
