package highway

import (
	"math"
	"time"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/mobility/internal/fleet"
)

const (
	choicePeriod = time.Second
	// settling is how long a driver stays in a new lane at least, and advisedStay how long after an advised change begins.
	settling, advisedStay = 3 * time.Second, 15 * time.Second
	leftmostTruckLane     = 1
)

type laneChange struct {
	Enabled     bool     `key:"enabled" doc:"Whether drivers change lanes at all."`
	Duration    emu.Time `key:"duration" min:"1s" max:"30s" doc:"Time that a change takes. At a crawl it takes longer."`
	Politeness  float64  `key:"politeness" min:"0" max:"1" doc:"Weight that a driver gives to the gains and losses of those behind."`
	Threshold   float64  `key:"threshold_mps2" min:"0" max:"10" doc:"Gain in acceleration that makes a change worth while."`
	Bias        float64  `key:"keep_right_mps2" min:"0" max:"10" doc:"Added to the threshold for a move left, and taken off for a move right."`
	SafeBraking float64  `key:"safe_braking_mps2" min:"0.1" max:"9" doc:"Hardest braking that a change may force on the driver or the new follower."`
}

func (s *settings) changesLanes() bool { return s.LaneChange.Enabled && s.Lanes > 1 }

// chooseLane starts the change that a protocol advises, once it is safe. Without advice, it starts one to the better of
// the lanes beside the car, if that is due, safe and worth while.
func (r *road) chooseLane(c *car) {
	now := r.sim.Now()
	if c.target != c.lane || c.holds > 0 {
		return
	}
	if side := c.AdvisedLaneChange(); side != 0 {
		r.followLaneAdvice(c, c.lane+side)
		return
	}
	if now < c.nextChoice {
		return
	}
	c.nextChoice = now + choicePeriod
	leftmost := r.Lanes - 1
	if c.Kind == fleet.Truck.Kind {
		leftmost = min(leftmost, leftmostTruckLane)
	}
	best := r.LaneChange.Threshold
	for _, side := range [...]int{-1, 1} {
		target := c.lane + side
		if target < 0 || side > 0 && target > leftmost {
			continue
		}
		gain, possible := r.incentive(c, target)
		if gain -= float64(side) * r.LaneChange.Bias; possible && gain > best {
			best, c.target = gain, target
		}
	}
	if c.target != c.lane {
		r.startChange(c)
	}
}

func (r *road) followLaneAdvice(c *car, target int) {
	if target < 0 || target >= r.Lanes {
		c.EndLaneChange()
	} else if _, possible := r.incentive(c, target); possible {
		c.EndLaneChange()
		c.target, c.nextChoice = target, r.sim.Now()+advisedStay
		r.startChange(c)
	}
}

func (r *road) startChange(c *car) {
	r.lanes[c.direction][c.target].add(c)
	r.measures.changeLane()
}

// incentive returns MOBIL's gain in acceleration from a change, and whether the change is safe and can be finished.
func (r *road) incentive(c *car, target int) (gain float64, possible bool) {
	lanes := r.lanes[c.direction]
	newBehind, newAhead := lanes[target].around(c)
	if !r.safeBehind(c, newAhead) || !r.safeBehind(newBehind, c) || !r.roomToFinish(c, newAhead) {
		return 0, false
	}
	oldBehind, oldAhead := lanes[c.lane].around(c)
	if !r.roomToFinish(c, oldAhead) {
		return 0, false
	}
	others := r.change(newBehind, newAhead, c)
	if oldBehind != c {
		others += r.change(oldBehind, c, oldAhead)
	}
	return r.change(c, oldAhead, newAhead) + r.LaneChange.Politeness*others, true
}

// change returns what a car gains in acceleration when one leader gives way to another.
func (r *road) change(c, before, after *car) float64 {
	if c == nil || c.holds > 0 {
		return 0
	}
	// A free lane is worth nothing to a driver who is told to stay slow.
	most := math.Inf(1)
	if c.advised < c.desired {
		most = r.Driver.KeepUnder(c.advised, c.speed, choicePeriod.Seconds())
	}
	return min(r.follow(c, after), most) - min(r.follow(c, before), most)
}

// safeBehind also asks for half the usual headway, since IDM alone lets a faster car cut in at a few metres.
func (r *road) safeBehind(c, ahead *car) bool {
	if c == nil {
		return true
	}
	return r.gap(c, ahead) >= r.Driver.Gap+c.speed*r.Driver.Headway.Seconds()/2 && r.follow(c, ahead) >= -r.LaneChange.SafeBraking
}

// roomToFinish keeps a car from coming to rest across two lanes.
func (r *road) roomToFinish(c, ahead *car) bool {
	return ahead == nil || r.gap(c, ahead)+ahead.speed*r.LaneChange.Duration.Seconds() >= r.shortestChange(c)+r.Driver.Gap
}

// shortestChange is the least distance that a change takes. It limits the angle, and so keeps the corners of the
// body inside the two lanes.
func (r *road) shortestChange(c *car) float64 { return max(8*r.LaneWidth, 4*c.length) }

// steer takes a change further, for a car that has just covered a distance in dt seconds.
func (r *road) steer(c *car, distance, dt float64) {
	if distance <= 0 {
		return
	}
	advance := min(dt/r.LaneChange.Duration.Seconds(), distance/r.shortestChange(c))
	c.progress = min(c.progress+advance, 1)
	c.slope = float64(c.target-c.lane) * r.LaneWidth * 6 * c.progress * (1 - c.progress) * advance / distance
}

func (r *road) finishChange(c *car) {
	r.lanes[c.direction][c.lane].remove(c)
	c.lane, c.progress, c.nextChoice = c.target, 0, max(c.nextChoice, r.sim.Now()+settling)
}
