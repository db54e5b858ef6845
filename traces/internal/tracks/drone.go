package tracks

import (
	"fmt"
	"strings"

	"github.com/vanemu/vanemu/emu/geom"
	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/internal/source"
	"github.com/vanemu/vanemu/traces/internal/sheet"
)

const (
	usualFrameRate = 25

	recordingMeta, tracksMeta = "recordingMeta", "tracksMeta"
)

// readMetadata takes the frame rate and the classes from the files beside a highD or inD NN_tracks.csv.
func (r *tableReader) readMetadata() error {
	err := r.readSibling(recordingMeta, "framerate", func(table *sheet.Sheet, row sheet.Row) (err error) {
		r.frameRate, err = table.Number("frameRate", row.Cell(table.Header.Index("framerate")))
		if err == nil && r.frameRate <= 0 {
			err = fmt.Errorf("frameRate must be above 0, not %g", r.frameRate)
		}
		return err
	})
	if err != nil {
		return err
	}
	if r.frameRate == 0 && r.settings.FrameRate == 0 {
		r.frameRate = usualFrameRate
		r.Warnf("%s has no recordingMeta.csv beside it, so it is played at %d frames a second; mobility.frame_rate_hz sets another rate", r.file.Name, usualFrameRate)
	}
	r.classes = map[string]string{}
	return r.readSibling(tracksMeta, "class", func(table *sheet.Sheet, row sheet.Row) error {
		r.classes[r.wholeNumber(row.Cell(table.Header.Index("trackid id")))] = row.Cell(table.Header.Index("class"))
		return nil
	})
}

// sibling returns the file whose name has kind in place of "tracks", if there is one.
func sibling(trace input.File, kind string) (input.File, bool) {
	cut := strings.LastIndex(trace.Path, "tracks")
	if cut < 0 || strings.ContainsAny(trace.Path[cut:], `/\`) {
		return input.File{}, false
	}
	for _, ending := range []string{trace.Path[cut+len("tracks"):], ".csv"} {
		name := input.File{Path: trace.Path[:cut] + kind + ending, FS: trace.FS}
		if probe, err := name.Open(); err == nil {
			_ = probe.Close() // it was only looked for
			return name, true
		}
	}
	return input.File{}, false
}

// Metadata lists the files of metadata that lie beside a highD or inD trace.
func Metadata(trace input.File) (files []input.File) {
	for _, kind := range []string{recordingMeta, tracksMeta} {
		if name, found := sibling(trace, kind); found {
			files = append(files, name)
		}
	}
	return files
}

// IsMetadata reports whether a file is a highD or inD table about a recording or its tracks.
func IsMetadata(file *source.File) bool {
	return sheet.Find(file, func(header sheet.Header) bool {
		return header.Has("framerate locationid") || header.Has("initialframe finalframe class")
	}) != nil
}

// readSibling visits the rows of one of the files of metadata, if it is there.
func (r *tableReader) readSibling(kind, column string, visit func(*sheet.Sheet, sheet.Row) error) error {
	name, found := sibling(r.opened, kind)
	if !found {
		return nil
	}
	file, err := source.Open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	table := sheet.Find(file, func(header sheet.Header) bool { return header.Has(column) })
	if table == nil {
		return file.Errorf(0, "has no column %s", column)
	}
	return table.Rows(&r.Notes, func(_ int, row sheet.Row) error { return visit(table, row) })
}

// cornerToCentre leads from the upper left corner of a highD box to its centre, with y pointing up.
func (t *Track) cornerToCentre() geom.Point { return geom.Point{X: t.given[0] / 2, Y: -t.given[1] / 2} }
