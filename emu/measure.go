package emu

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"regexp"
	"slices"
	"unicode/utf8"
)

const (
	maxMeasures = 1000
	// keptSamples bounds a measure's memory. Past it the quantiles come from a uniform choice of the samples.
	keptSamples = 1 << 20
	// largestSample keeps sums of squares finite.
	largestSample = 1e100
)

// A dot would nest the result, and could hide another measure's statistics.
// A bound on the length within the pattern would cost every command milliseconds to compile.
var measureName = regexp.MustCompile(`^\pL[\pL\pN_-]*$`)

// Measure adds one sample to a named measure, such as "latency_s". Its count, mean and quantiles appear in the
// results under the protocol's name. Samples of the warm-up are left out. NaN adds no sample, and only makes
// sure that the results hold the measure.
func (n *Node) Measure(name string, value float64) {
	s := n.sim
	protocol := s.protocols[n.port].Name
	if err := s.Measure(protocol, name, value); err != nil {
		s.Fail(fmt.Errorf("at %v protocol %s on node %s: %w", s.now, protocol, n.vehicle.Name, err))
	}
}

// Measure is [Node.Measure] for a deployed protocol's checker.
func (s *Sim) Measure(protocol, name string, value float64) error {
	m, err := s.measure(protocol, name)
	switch {
	case err != nil || math.IsNaN(value):
	case math.Abs(value) > largestSample:
		err = fmt.Errorf("a sample of %s is %g, and the limit is ±%g", name, value, largestSample)
	case s.Measuring():
		m.add(value)
	}
	return err
}

// Mark records an event on this node, for the run's list of events and its pictures. The kind is one word.
func (n *Node) Mark(kind, text string) {
	n.sim.Mark(Event{Source: n.sim.protocols[n.port].Name, Kind: kind, Text: text, Nodes: []NodeID{n.vehicle.ID}})
}

// measure returns a protocol's measure of that name, which it makes if need be.
func (s *Sim) measure(protocol, name string) (*measure, error) {
	p := s.protocol(protocol)
	switch {
	case p == nil:
		return nil, fmt.Errorf("no protocol named %q is deployed", protocol)
	case p.measures[name] != nil:
		return p.measures[name], nil
	case !measureName.MatchString(name) || utf8.RuneCountInString(name) > 64:
		return nil, fmt.Errorf("a measure's name is a letter and up to 63 letters, digits, _ or -, not %.80q", name)
	case len(p.measures) == maxMeasures:
		return nil, fmt.Errorf("a protocol has at most %d measures, and %q is one more", maxMeasures, name)
	}
	section := "protocols." + protocol
	if p.measures == nil {
		measures := map[string]*measure{}
		p.measures = measures
		s.publishBeside(section, func() Findings { return measureFindings(measures) })
	}
	p.measures[name] = &measure{random: s.Stream("measures."+section+"."+name, "")}
	return p.measures[name], nil
}

// publishBeside is Publish, but keeps the findings of one name together in the summary.
func (s *Sim) publishBeside(name string, report func() Findings) {
	at := len(s.publishers)
	for i, p := range s.publishers {
		if p.name == name {
			at = i + 1
		}
	}
	s.publishers = slices.Insert(s.publishers, at, publisher{name, report})
}

type measure struct {
	count int64
	// squares is the sum of (x - mean)², kept by Welford's method.
	mean, squares float64
	least, most   float64
	kept          []float64
	random        *rand.Rand
}

func (m *measure) add(x float64) {
	if m.count == 0 {
		m.least, m.most = x, x
	}
	m.count++
	m.least, m.most = min(m.least, x), max(m.most, x)
	deviation := x - m.mean
	m.mean += deviation / float64(m.count)
	m.squares += deviation * (x - m.mean)
	// Reservoir sampling: the n-th sample is kept with probability keptSamples/n.
	if len(m.kept) < keptSamples {
		m.kept = append(m.kept, x)
	} else if i := m.random.Int64N(m.count); i < keptSamples {
		m.kept[i] = x
	}
}

type measureValues struct {
	Count  int64    `json:"count"`
	Mean   *float64 `json:"mean"`
	SD     *float64 `json:"sd"`
	Min    *float64 `json:"min"`
	P05    *float64 `json:"p05"`
	Median *float64 `json:"median"`
	P95    *float64 `json:"p95"`
	P99    *float64 `json:"p99"`
	Max    *float64 `json:"max"`
}

func (m *measure) values() measureValues {
	if m.count == 0 {
		return measureValues{}
	}
	sorted := slices.Sorted(slices.Values(m.kept))
	// The quantile p lies at index p·(n - 1), linear between samples, as NumPy and R have it.
	quantile := func(p float64) *float64 {
		whole, fraction := math.Modf(p * float64(len(sorted)-1))
		below, above := sorted[int(whole)], sorted[min(int(whole)+1, len(sorted)-1)]
		return new(below + fraction*(above-below))
	}
	values := measureValues{
		Count: m.count, Mean: new(m.mean), Min: new(m.least), Max: new(m.most),
		P05: quantile(0.05), Median: quantile(0.5), P95: quantile(0.95), P99: quantile(0.99),
	}
	if m.count > 1 {
		values.SD = new(math.Sqrt(m.squares / float64(m.count-1)))
	}
	return values
}

func measureFindings(measures map[string]*measure) Findings {
	all := map[string]measureValues{}
	var lines []string
	for _, name := range slices.Sorted(maps.Keys(measures)) {
		v := measures[name].values()
		all[name] = v
		switch v.Count {
		case 0:
			lines = append(lines, name+": no samples")
		case 1:
			lines = append(lines, fmt.Sprintf("%s: %.4g, one sample", name, *v.Mean))
		default:
			lines = append(lines, fmt.Sprintf("%s: mean %.4g, median %.4g, 95th percentile %.4g, from %.4g to %.4g, %d samples",
				name, *v.Mean, *v.Median, *v.P95, *v.Min, *v.Max, v.Count))
		}
	}
	return Findings{Values: all, Lines: lines}
}
