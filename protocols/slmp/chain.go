package slmp

import (
	"context"
	"encoding/binary"
	"errors"
	"math"

	"github.com/vanemu/vanemu/internal/progress"
	"github.com/vanemu/vanemu/protocols/internal/search"
)

var exactLimits = search.Limits{States: 2_500_000, Steps: 60_000_000}

// A chain is the Markov chain of a space, with a step for each round.
type chain struct {
	*space
	*search.Graph[world]
	// chances holds those of each state's successors. Most states share their list with many others.
	chances [][]float64
}

func newChain(ctx context.Context, s *space, start world) (*chain, error) {
	c := &chain{space: s}
	var lists search.Pool[[]float64]
	var list []float64
	var key []byte
	var err error
	c.Graph, err = search.Explore(ctx, start, exactLimits, func(w world, step func(world)) bool {
		list, key = list[:0], key[:0]
		s.successors(w, func(next world, chance float64) {
			step(next)
			list, key = append(list, chance), binary.LittleEndian.AppendUint64(key, math.Float64bits(chance))
		})
		number := lists.Number(key, func() []float64 { return append([]float64(nil), list...) })
		c.chances = append(c.chances, lists.Values[number])
		return true
	})
	return c, err
}

// advance moves a distribution on by one round, and returns the number of steps that it followed.
func (c *chain) advance(now, next []float64) (work int) {
	clear(next)
	for i, mass := range now {
		// Less than this changes no result, and denormal numbers are slow.
		const negligible = 1e-30
		if mass < negligible {
			continue
		}
		chances := c.chances[i]
		for k, j := range c.Successors[i] {
			next[j] += mass * chances[k]
		}
		work += len(chances)
	}
	return work
}

func (c *chain) atStart() (now, next []float64) {
	now, next = make([]float64, len(c.States)), make([]float64, len(c.States))
	now[0] = 1
	return now, next
}

// steadyState returns the long-run share of rounds spent in each state.
func (c *chain) steadyState(ctx context.Context) ([]float64, error) {
	const (
		tolerance = 1e-12
		// Holding some mass back changes no long-run share, and lets a periodic chain settle.
		heldBack = 0.1
		budget   = 3e10
	)
	now, next := c.atStart()
	for work := int64(0); work < budget; {
		if err := progress.Poll(ctx, "finding the steady state", 0, 0); err != nil {
			return nil, err
		}
		work += int64(c.advance(now, next) + len(now))
		change := 0.0
		for i := range now {
			change += math.Abs(next[i] - now[i])
			now[i] = heldBack*now[i] + (1-heldBack)*next[i]
		}
		if change < tolerance {
			return now, nil
		}
	}
	return nil, errUnsettled
}

var errUnsettled = errors.New("the Markov chain settles too slowly")

// chanceWithin returns the chance that a goal is reached in at most this many rounds.
func (c *chain) chanceWithin(ctx context.Context, rounds int, goal []bool) (float64, error) {
	now, next := c.atStart()
	reached := 0.0
	for round := 0; ; round++ {
		for i := range now {
			if goal[i] {
				reached, now[i] = reached+now[i], 0
			}
		}
		if err := ctx.Err(); err != nil || round == rounds {
			return min(reached, 1), err
		}
		c.advance(now, next)
		now, next = next, now
	}
}
