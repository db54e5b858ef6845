package link

import (
	"github.com/vanemu/vanemu/radio/internal/diffraction"
	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/roster"
	"github.com/vanemu/vanemu/radio/internal/shadowing"
	"github.com/vanemu/vanemu/radio/propagation"
)

// A job asks for the mean powers from one sender.
type job struct {
	from     roster.Node
	powerDBm float64
	// No link is alive past reach. All within radius are listed, and those within horizon get their true sight.
	reach, radius, horizon float64
}

func (b *Budget) jobFor(from roster.Node, powerDBm float64) job {
	r := b.reachOf(&b.radios[from], powerDBm)
	horizon := b.coverage.Horizon(r.counted)
	b.fillTables(b.classes[from])
	return job{from, powerDBm, r.interference, b.coverage.Radius(horizon), horizon}
}

// A workspace is the arrays in which one goroutine works out rows.
type workspace struct {
	pass kernel.PathLoss
	// open has the links over open ground, and pathLevels their levels without the antennas' gains.
	open               kernel.Means
	pathLevels, gained []float32
	deviations         []float32
	shadowing          shadowing.Pass
	triage             kernel.Triage
	links              diffraction.Links
}

// overOpenGround lists the nodes around a sender, in the array of nodes, with their power after path loss and antennas.
func (w *workspace) overOpenGround(b *Budget, j *job, nodes []roster.Node) {
	p, sender := &w.pass, &b.radios[j.from]
	p.Origin, p.PowerDBm, p.Nodes = b.roster.Positions[j.from], float32(j.powerDBm), b.roster.Listed(j.from, max(j.reach, j.radius), nodes)
	p.Positions, p.Starts, p.Tables = b.roster.Positions, b.starts, b.byClass[max(b.classes[j.from], 0)]
	p.Run()
	for i := 0; b.untabled && i < len(p.Nodes); i++ {
		if node := p.Nodes[i]; min(b.classes[j.from], b.classes[node]) < 0 {
			p.Levels[i] = p.PowerDBm - b.loss(propagation.Link{
				Ground: p.Origin.Dist(p.Positions[node]), TxHeight: sender.Height, RxHeight: b.radios[node].Height,
				Wavelength: b.wavelength, From: p.Origin, To: p.Positions[node],
			})
		}
	}
	levels := p.Levels
	if w.pathLevels = p.Levels; b.directional {
		w.gained = kernel.Resized(w.gained, len(levels))
		for i, node := range p.Nodes {
			way := p.Positions[node].Sub(p.Origin)
			w.gained[i] = levels[i] + float32(sender.Pattern.Gain(b.headings[j.from], way)+b.radios[node].Pattern.Gain(b.headings[node], way.Scale(-1)))
		}
		levels = w.gained
	}
	w.open = kernel.Means{
		Nodes: p.Nodes, Distances: p.Distances, Sights: kernel.Resized(w.open.Sights, len(levels)),
		Open: levels, PastBuildings: levels, PastVehicles: levels, Shadowed: levels,
	}
}

// work fills in a row, reusing its arrays. Of a dead link the levels after Open are only known to be too low.
func (w *workspace) work(b *Budget, j *job, row *kernel.Means) {
	if b.scene.buildings != nil {
		b.scene.buildings.Expect(j.from)
	}
	w.overOpenGround(b, j, w.open.Nodes)
	shadow := b.scene.shadow
	if shadow != nil {
		w.deviations = shadow.Deviations(j.from, w.open.Nodes, w.open.Distances, &w.shadowing)
	} else {
		w.deviations = kernel.Resized(w.deviations, len(w.open.Nodes))
	}
	sigmas, t, l := b.scene.sigmas(), &w.triage, &w.links
	least, greatest := sigmas.Span()
	*t = kernel.Triage{
		PowerDBm: float32(j.powerDBm), WeakestDBm: float32(b.weakest), LockDBm: float32(b.lock), Radius: float32(j.radius),
		OpenSigma: float32(sigmas.LOS), MiddleSigma: (greatest + least) / 2, SigmaSpread: (greatest - least) / 2, BlendDB: kernel.BlendDB,
		Nodes: w.open.Nodes, Distances: w.open.Distances, Deviations: w.deviations, Open: w.open.Open, PathLevels: w.pathLevels,
		Budgets: t.Budgets, PathLosses: t.PathLosses,
	}
	t.Run()
	row.Nodes, row.Distances, row.Open = append(row.Nodes[:0], t.Nodes...), append(row.Distances[:0], t.Distances...), append(row.Open[:0], t.Open...)
	l.Budgets, l.PathLosses = t.Budgets, t.PathLosses
	l.From, l.Nodes, l.Distances, l.Horizon, l.Sights = j.from, row.Nodes, row.Distances, float32(j.horizon), row.Sights
	b.scene.obstruct(l)
	row.Sights = l.Sights
	row.Obstruct(&l.Obstruction, new(sigmas.Rounded()), t.Deviations)
}
