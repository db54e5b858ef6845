// Package viz draws pictures from the recording of a run: stills, contact sheets, charts over time, animations
// and a replay page. Stills and charts can be PNG, SVG or PDF.
//
// It knows no protocol by name. All that it shows of one comes from the [emu.Status] that its agents report and
// from the events that it marks, so a protocol of your own is drawn like any other. The same recording and
// options always give the same bytes, unless a text needs one of the system's fonts.
package viz
