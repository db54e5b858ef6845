package tracks

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"github.com/vanemu/vanemu/internal/source"
)

// evening is date -u -d '2024-03-14 20:15:00' +%s.
const evening = 1710447300

func logAt(times ...string) string {
	var rows strings.Builder
	for i, at := range times {
		fmt.Fprintf(&rows, "%s;a;%d;500\n", at, i)
	}
	return "time;id;x;y\n" + rows.String()
}

func TestDatesAsPeopleWriteThem(t *testing.T) {
	for _, cell := range []string{
		"2024/03/14 20:15:00", "2024.03.14 20:15", "14.03.2024 20:15:00,000", "14.3.24, 20:15", "14/03/2024 20:15:00", "14-03-2024 20:15:00",
		"3/14/2024 8:15 PM", "03/14/24 08:15:00 p.m.", "3/14/2024, 8:15:00\u202fPM", "14-MAR-24 08:15:00pm", "14 March 2024 20:15", "14. März 2024 20:15",
		"Mar 14, 2024 8:15:00 PM", "March 14th, 2024 at 8:15 PM", "Thu Mar 14 20:15:00 UTC 2024", "Thu Mar 14 20:15:00 2024", "Thu, 14 Mar 2024 20:15:00 GMT",
		"Thu Mar 14 2024 21:15:00 GMT+0100 (Central European Time)", "2024-03-14 20:15:00 +0000 UTC", "2024-03-14 16:45:00-03:30", "2024-03-14 21:15:00+01",
		"2024-03-14 20:15:00 CET", "20:15:00 14.03.2024", "20240314201500", "20240314T201500Z", "2024-Mar-14 20:15:00", "2024:03:14 20:15:00",
	} {
		trace, err := Read(settingsFor(logAt(cell)), nil, new(source.Progress))
		if err != nil || trace.Start != evening*time.Second {
			t.Errorf("%s: %+v, %v", cell, trace, err)
		}
	}
	for cell, seconds := range map[string]time.Duration{"12:00:01 AM": 1, "12:00:01 PM": 43201, "1:00 pm": 46800} {
		if got := mustRead(t, logAt(cell)).Start; got != seconds*time.Second {
			t.Errorf("%s is read as %v", cell, got)
		}
	}
	if got := mustRead(t, logAt("3/13/2024 23:59:59", "3/14/2024")).Length; got != time.Second {
		t.Errorf("up to a midnight without a time: %v", got)
	}
}

func TestDatesAgreeWithPackageTime(t *testing.T) {
	random := rand.New(rand.NewPCG(9, 1))
	for range 300 {
		at := time.Unix(random.Int64N(3e9), 0).UTC()
		for layout, order := range map[string]string{"1/2/06 3:04:05 PM": "mdy", "02.01.2006 15:04:05": "dmy", "06/01/02 15:04:05": "ymd", time.RFC850: auto, time.UnixDate: auto} {
			if got, _, err := newCalendar(order).timeOf(at.Format(layout), ""); err != nil || got != time.Duration(at.UnixNano()) {
				t.Fatalf("%s: %v, %v", at.Format(layout), time.Unix(0, int64(got)).UTC(), err)
			}
		}
	}
}

func TestTheColumnSettlesTheOrder(t *testing.T) {
	// The date that settles it comes long after the file's head.
	var times []string
	for second := range 2500 {
		times = append(times, time.Date(2024, 3, 12, 0, 0, second, 0, time.UTC).Format("01/02/2006 15:04:05"))
	}
	trace := mustRead(t, logAt(append(times, "03/14/2024 20:15:00")...))
	if trace.End != evening*time.Second || trace.Length != 68*time.Hour+15*time.Minute {
		t.Errorf("ends at %v, after %v", trace.End, trace.Length)
	}
	if got := mustRead(t, "date,time,id,x,y\n3/12/24,11:59:59 PM,a,0,0\n3/13/24,12:00:01 AM,a,20,0\n").Length; got != 2*time.Second {
		t.Errorf("over midnight: %v", got)
	}
	wantAt(t, mustRead(t, "date,time,x,y\n14.03.2024,20:15:00,0,500\n14.03.2024,20:15:02,20,500\n"), "trace", evening+1, 10, 500)
	wantWarning(t, mustRead(t, "date,time,x,y\n13.03.2024,86399,0,500\n14.03.2024,1,20,500\n"), "its dates change")
	open := logAt("01/02/2024 10:00", "02/02/2024 10:00")
	wantRefusal(t, open, `set mobility.date_order to "dmy" or "mdy"`)
	for order, days := range map[string]time.Duration{"dmy": 1, "mdy": 31} {
		if got := mustRead(t, open, func(s *Settings) { s.DateOrder = order }).Length; got != days*24*time.Hour {
			t.Errorf("%s: %v", order, got)
		}
	}
	wantWarning(t, mustRead(t, logAt("05/05/2024 10:00")), "")
	wantWarning(t, mustRead(t, logAt("0"), func(s *Settings) { s.DateOrder = "dmy" }), "date_order has no effect")
	wantRefusal(t, logAt("13/02/2024 10:00", "02/14/2024 10:00"), `trace:3: the date "02/14/2024" does not fit the order dmy, which "13/02/2024" shows`)
	wantRefusal(t, logAt("2024-03-31 01:59 CET", "2024-03-31 03:00 CEST"), "zone changes")
	for _, cell := range []string{"30.02.2024 10:00", "14.03.2024 13:00 PM", "14.03.2024 10:60", "14 Foo 2024 10:00", "14.03. 10:00", "1/1/9999 10:00"} {
		wantRefusal(t, logAt(cell), "trace:2:")
	}
}

func TestClockTimesWithoutColons(t *testing.T) {
	packed := logAt("95958", "95959", "100000", "100001.5")
	wantWarning(t, mustRead(t, packed), `"hhmmss"`)
	wantWarning(t, mustRead(t, logAt("120030", "120100", "120130")), `"hhmmss"`)
	wantWarning(t, mustRead(t, logAt("115959", "120000")), `"hhmmss"`)
	trace := mustRead(t, packed, func(s *Settings) { s.TimeUnit = packedClock })
	if trace.End != 10*time.Hour+1500*time.Millisecond || trace.Length != 3500*time.Millisecond {
		t.Errorf("ends at %v, after %v", trace.End, trace.Length)
	}
	for _, seconds := range []string{"0 100 200", "0 50 100 150", "0 10 100", "120058 120059 120060 120100"} {
		wantWarning(t, mustRead(t, logAt(strings.Fields(seconds)...)), "")
	}
}

func FuzzDates(f *testing.F) {
	fuzzTrace(f, logAt("3/12/24 8:15 PM", "3/14/24 08:15:00,5 +01:00"), logAt("Thu Mar 14 20:15:00 CET 2024", "14. März 2024 20:15"), logAt("20240314201500"),
		"date,time,lon,lat\n1.2.24,23:59:59,11,49\n13.2.24,0:00:01,0,0\n13.2.24,0:00:01,,\n")
}

func TestAShortYearMayComeFirst(t *testing.T) {
	text := logAt("24/03/14 23:59:59", "24/03/15 00:00:01")
	wantRefusal(t, text, `set mobility.date_order to "ymd" or "dmy"`)
	for _, trace := range []*Trace{
		mustRead(t, text, func(s *Settings) { s.DateOrder = "ymd" }),
		mustRead(t, logAt("14/03/24 23:59:59", "15/03/24 00:00:01")), mustRead(t, logAt("31/12/23 23:59:59", "01/01/24 00:00:01")),
	} {
		if trace.Length != 2*time.Second {
			t.Errorf("lasts %v", trace.Length)
		}
	}
}

func TestAWrongTimeInAShortLog(t *testing.T) {
	wantWarning(t, mustRead(t, logAt("1710000000", "1712592000", "1710000002")), "is a time wrong")
	wantWarning(t, mustRead(t, logAt("2024-10-27 02:59:58", "2024-10-27 02:59:59", "2024-10-27 02:00:00")), "clock reset")
}
