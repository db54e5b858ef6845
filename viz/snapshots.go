package viz

import (
	"bytes"
	"fmt"
	"strconv"
	"strings"

	"github.com/vanemu/vanemu/internal/canvas"
	"github.com/vanemu/vanemu/traces/recording"
	"github.com/vanemu/vanemu/viz/internal/scene"
	"github.com/vanemu/vanemu/viz/internal/story"
)

// Snapshots draws the most telling moment of each of count parts of a run, and its first unsafe episodes, up to
// episodes of them. It hands each PNG to save, with a name such as "snapshot-2-at-41.3s.png" or
// "unsafe-1-at-77.0s.png". A run without vehicles has no snapshots.
func Snapshots(r *recording.Recording, count, episodes int, save func(name string, png []byte) error) error {
	return Options{}.Snapshots(r, count, episodes, save)
}

// Snapshots is the function of that name, with these options' size, layout, hidden layers and Warn.
func (o Options) Snapshots(r *recording.Recording, count, episodes int, save func(name string, png []byte) error) error {
	warn := firstOnly(o.Warn)
	f, err := o.figure(r, canvas.Still)
	if err != nil || len(r.Vehicles) == 0 {
		return err
	}
	snap := func(f *scene.Figure, m *story.Moment, kind string, i, of int) error {
		picture, err := f.Still(m)
		if err != nil {
			return err
		}
		picture.WarnOfBoxes("png", warn)
		var png bytes.Buffer
		if err := picture.WritePNG(&png); err != nil {
			return err
		}
		return save(fmt.Sprintf("%s-%0*d-at-%s.png", kind, len(strconv.Itoa(of)), i+1, strings.ReplaceAll(story.Clock(m.At), " ", "")), png.Bytes())
	}
	for i, m := range f.Highlights(f.Settled(), f.End(), count, nil, f.Region) {
		// Where no protocol reports, the first shows the traffic and the others a broadcast.
		f.Hidden = o.Hide
		if i == 0 && f.Moving && !f.Reports {
			f.Hidden = append([]string{scene.Fates}, o.Hide...)
		}
		if err := snap(f, m, "snapshot", i, count); err != nil {
			return err
		}
	}
	unsafe := f.Episodes()
	unsafe = unsafe[:min(len(unsafe), max(0, episodes))]
	for i, e := range unsafe {
		f.Story, f.Hidden = f.Of(e), o.Hide
		if err := snap(f, f.MomentOf(e), "unsafe", i, len(unsafe)); err != nil {
			return err
		}
	}
	return nil
}
