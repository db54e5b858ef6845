package link

import (
	"cmp"
	"runtime"
	"sync"
	"sync/atomic"

	"github.com/vanemu/vanemu/radio/internal/kernel"
	"github.com/vanemu/vanemu/radio/internal/roster"
)

const (
	// One core keeps rows only in a fleet this small. In a larger one they would cost more in cache than they save.
	smallFleet = 512
	// maxKeptLinks bounds the memory of the rows that helpers work out, at about 200 MB.
	maxKeptLinks = 6 << 20
	// leastLinksAhead is the least work in a step that is worth waking a helper for.
	leastLinksAhead = 10_000
	maxHelpers      = 7
)

// rows keeps the senders' rows for as long as nothing moves.
type rows struct {
	// senders is indexed by node.
	senders []sender
	own     workspace
	spare   kernel.Means
	longest int

	// plannedIn is the last epoch for which the helpers were given their rows.
	plannedIn  uint64
	planned    []*row
	workspaces []*workspace
	next       atomic.Int64
	working    sync.WaitGroup
}

type sender struct {
	// powerDBm and sentIn are the power and the epoch of its last frame.
	powerDBm float64
	sentIn   uint64
	// sentAgain says that it was not the first of that epoch.
	sentAgain bool
	row       *row
}

type row struct {
	kernel.Means
	job   job
	epoch uint64
	// state belongs to whoever moves it from wanted to taken, until that one sets it to ready.
	state atomic.Uint32
}

const (
	wanted = iota
	taken
	ready
)

// rowFor returns a job's row, which lasts until the next call.
func (b *Budget) rowFor(j *job) *kernel.Means {
	s, means := &b.senders[j.from], &b.spare
	// A row is worth keeping for a sender that has a second frame in this epoch, or had one in its last.
	again := s.sentIn == b.epoch
	keep := again || s.sentAgain
	s.powerDBm, s.sentIn, s.sentAgain = j.powerDBm, b.epoch, again
	if keep && b.roster.Count() <= smallFleet && (s.row == nil || s.row.epoch != b.epoch) {
		b.want(j)
	}
	r := s.row
	switch current := r != nil && r.epoch == b.epoch && r.job == *j; {
	case current && r.state.Load() == ready:
		means = &r.Means
	case current && r.state.CompareAndSwap(wanted, taken):
		means = &r.Means
		b.own.work(b, j, means)
		r.state.Store(ready)
	default:
		// This includes a row that a helper has in hand: doing it again is quicker than waiting for a busy core.
		b.own.work(b, j, means)
	}
	if b.longest = max(b.longest, len(means.Nodes)); b.plannedIn != b.epoch {
		b.plannedIn = b.epoch
		b.startHelpers()
	}
	return means
}

// want sets a sender's row aside for a job of this epoch.
func (b *Budget) want(j *job) *row {
	s := &b.senders[j.from]
	if s.row == nil {
		s.row = &row{}
	}
	s.row.job, s.row.epoch = *j, b.epoch
	s.row.state.Store(wanted)
	return s.row
}

// startHelpers has the spare cores work out the rows of the nodes that have sent lately, and so are likely to again.
func (b *Budget) startHelpers() {
	if b.untabled || b.scene.others != nil || len(b.senders)*b.longest < leastLinksAhead {
		return
	}
	helpers := min(cmp.Or(b.sim.Cores, maxHelpers+1), runtime.GOMAXPROCS(0), maxHelpers+1) - 1
	if helpers < 1 {
		return
	}
	const lately = 2
	b.planned = b.planned[:0]
	for node, s := range b.senders[:min(len(b.senders), maxKeptLinks/b.longest)] {
		if b.roster.OnAir[node] && s.sentIn+lately >= b.epoch && (s.row == nil || s.row.epoch != b.epoch) {
			b.planned = append(b.planned, b.want(new(b.jobFor(roster.Node(node), s.powerDBm))))
		}
	}
	if len(b.planned)*b.longest < leastLinksAhead {
		return
	}
	b.next.Store(0)
	for len(b.workspaces) < helpers {
		b.workspaces = append(b.workspaces, &workspace{})
	}
	for _, w := range b.workspaces[:helpers] {
		b.working.Go(func() { b.help(w) })
	}
}

func (b *Budget) help(w *workspace) {
	for i := b.next.Add(1) - 1; i < int64(len(b.planned)); i = b.next.Add(1) - 1 {
		if r := b.planned[i]; r.state.CompareAndSwap(wanted, taken) {
			w.work(b, &r.job, &r.Means)
			r.state.Store(ready)
		}
	}
}

// stopHelpers must come before any change to what they read.
func (b *Budget) stopHelpers() {
	b.next.Store(int64(len(b.planned)))
	b.working.Wait()
}
