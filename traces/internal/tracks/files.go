package tracks

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/vanemu/vanemu/emu/input"
	"github.com/vanemu/vanemu/emu/keys"
	"github.com/vanemu/vanemu/internal/source"
)

// AllFiles lists the files that hold the trace's samples.
func AllFiles(s *Settings) []input.File {
	if s.File.Path == "" {
		return s.Files
	}
	return append([]input.File{s.File}, s.Files...)
}

// readFiles reads the one file of a trace, or each of a set of logs. Two files never share a vehicle.
func (l *loader) readFiles(files []input.File) error {
	var first conventions
	seen := map[string]bool{}
	for i, name := range files {
		if seen[filepath.Clean(name.Path)] {
			return keys.Errorf("files", "names %s twice", name.Path)
		}
		seen[filepath.Clean(name.Path)] = true
		l.byKey, l.Unit, l.conventions = map[trackKey]*Track{}, "m", conventions{}
		err := l.readFile(name)
		l.unit = l.Unit
		switch {
		case err != nil:
			return err
		case len(files) > 1 && l.sampling != irregular:
			return l.file.Errorf(0, "is a whole trace (%s), and a run takes one; only GPX files and plain tables make up a set", l.Format)
		case i == 0:
			first = l.conventions
		case l.unit != first.unit || l.maybeDegrees != first.maybeDegrees || l.undated != first.undated:
			return l.file.Errorf(0, "does not write its places or times as %s does, so the two are not one set", files[0].Path)
		}
	}
	return nil
}

func (l *loader) readFile(name input.File) (err error) {
	if l.file, err = l.progress.Open(name); err != nil {
		return err
	}
	defer l.file.Close()
	l.opened, l.Format = name, string(l.file.Format)
	switch format := l.file.Format; {
	case format == source.NS2:
		return l.readNS2()
	case format == source.Activity:
		return l.file.Errorf(0, "is an ns-2 activity file, which holds no positions; give it beside the mobility file")
	case l.settings.Activity.Path != "":
		return keys.Errorf("activity", "goes only with an ns-2 trace, and %s is none", l.file.Name)
	case format == source.FCD:
		return l.forgiveCut(l.readFCD())
	case format == source.GPX:
		return l.forgiveCut(l.readGPX())
	case format == source.Table:
		return l.forgiveCut(l.readTable())
	case format == source.Configuration:
		return l.file.Errorf(0, "is a SUMO configuration, not a trace; give it to `vanemu run` alone, or as mobility.config")
	case format == source.Routes:
		return l.file.Errorf(0, "holds SUMO routes, not positions; run sumo on it with --fcd-output to get a trace")
	}
	return l.file.Errorf(0, "is a map (%s), not a trace", l.file.Format)
}

func (l *loader) forgiveCut(err error) error {
	if _, cut := errors.AsType[source.CutError](err); !cut {
		return err
	}
	if !l.settings.AllowCut {
		return fmt.Errorf("%w; mobility.allow_cut = true plays what comes before", err)
	}
	l.Warnf("%v; playing what comes before", err)
	return nil
}

// vehicleName names a vehicle that has no id after its file.
func vehicleName(path string) string {
	name := strings.TrimSuffix(filepath.Base(path), ".gz")
	if stem := strings.TrimSuffix(name, filepath.Ext(name)); stem != "" {
		name = stem
	}
	return cleanName(name)
}
