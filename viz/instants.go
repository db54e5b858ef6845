package viz

import (
	"cmp"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz/internal/scene"
	"github.com/vanemu/vanemu/viz/internal/story"
)

func checkTime(s *story.Story, t emu.Time) error {
	if t < 0 || t > s.End() {
		return badOption("the recording runs from %s to %s, and %s is not in it", story.Clock(0), story.Clock(s.End()), story.Clock(t))
	}
	return nil
}

// period returns From and To. A missing From is first.
func (o Options) period(s *story.Story, first emu.Time) (from, to emu.Time, err error) {
	from, to = first, s.End()
	if o.To != nil {
		if to = min(*o.To, to); to <= from {
			from = s.Start()
		}
	}
	if o.From != nil {
		from = *o.From
	}
	if err = cmp.Or(checkTime(s, from), checkTime(s, to)); err == nil && to <= from && (o.From != nil || o.To != nil) {
		err = badOption("there is no time from %s to %s", story.Clock(from), story.Clock(to))
	}
	return s.SampleAt(from), max(to, s.Start()), err
}

// subject returns the vehicle that a figure is about, or nil.
func subject(f *scene.Figure) *recording.Vehicle { return cmp.Or(f.Believer, f.Sender, f.Follow) }

// stage narrows the period to the stay of the figure's subject.
func (o Options) stage(f *scene.Figure, first emu.Time) (from, to emu.Time, err error) {
	v := subject(f)
	if v == nil {
		return o.period(f.Story, first)
	}
	enters, leaves := f.Stay(v)
	if leaves < first {
		first = enters
	}
	if from, to, err = o.period(f.Story, first); err == nil && (leaves < from || enters > to) {
		err = absent(f, v)
	}
	return max(from, enters), min(to, leaves), err
}

func absent(f *scene.Figure, v *recording.Vehicle) error {
	enters, leaves := f.Stay(v)
	return badOption("%q is not in the run then; it enters at %s and is last seen at %s", v.Name, story.Clock(enters), story.Clock(leaves))
}

// moments returns the instants asked for, or else the count most telling ones.
func (o Options) moments(f *scene.Figure, count int) ([]*story.Moment, error) {
	var moments []*story.Moment
	for _, t := range o.At {
		if err := checkTime(f.Story, t); err != nil {
			return nil, err
		}
		moments = append(moments, f.Moment(t))
	}
	if o.Event != "" {
		e, err := f.FindEvent(o.Event)
		if err != nil {
			return nil, err
		}
		moments = append(moments, f.MomentOf(e))
	}
	if moments == nil {
		from, to, err := o.stage(f, f.Settled())
		if err != nil {
			return nil, err
		}
		moments = f.Highlights(from, to, count, subject(f), f.Region)
	}
	for i, m := range moments {
		if v := subject(f); v != nil {
			if _, present := v.FixAt(m.At); !present {
				return nil, absent(f, v)
			}
		}
		// The vehicles are drawn where they were when the broadcast went out.
		if f.Sender != nil {
			moments[i] = f.Moment(max(f.BroadcastBy(f.Sender.ID, f.SenderPort, m.At).At, f.Sender.Track[0].At))
		}
	}
	return moments, nil
}

// window returns From and To or, if neither is given, a period of at most length round an instant.
func (o Options) window(f *scene.Figure, centre, length emu.Time) (from, to emu.Time, err error) {
	from, to, err = o.stage(f, f.Start())
	if o.From != nil || o.To != nil || to-from <= length {
		return from, to, err
	}
	from = f.SampleAt(min(max(centre-length/2, from), to-length))
	return from, min(from+length, to), err
}
