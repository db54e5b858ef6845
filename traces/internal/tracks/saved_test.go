package tracks

import (
	"fmt"
	"testing"
)

func TestTitleThatNamesTheColumnsIsNotTheHeader(t *testing.T) {
	for _, text := range []string{
		"Positions: time, id, x and y of each car\n\ntime;id;x;y\n0;a;0;0\n1;a;10;0\n",
		"Vehicle x y over time\nrun 3\ntime id x y\n0 a 0 0\n1 a 10 0\n",
		"# columns: y x id time\ntime,id,x,y\n0,a,0,0\n1,a,10,0\n",
		"time,id,y,x\ntime,id,x,y\n0,a,0,0\n1,a,10,0\n",
		// A header further down is a repeat, and the rows above it count.
		"time id x y\n0 a 0 0\ntime id x y\n1 a 10 0\n",
		"\ufefftime,id,x,y\n0,a,0,0\n\ufefftime,id,x,y\n1,a,10,0\n\x1a",
	} {
		wantAt(t, mustRead(t, text), "a", 0.5, 5, 0)
	}
}

func TestDateInAColumnOfItsOwn(t *testing.T) {
	// date -u -d 2024-01-02 +%s
	const midnight = 1704153600
	trace := mustRead(t, "date,time,id,x,y\n2024-01-01,23:59:59,a,0,0\n2024-01-02,00:00:01,a,20,0\n")
	wantAt(t, trace, "a", midnight, 10, 0)
	wantAt(t, mustRead(t, "date,time,id,x,y\n01/02/24,00:00:01,a,0,0\n01/02/24,00:00:03,a,20,0\n"), "a", 2, 10, 0)
	wantRefusal(t, "date,time,id,x,y\n01/02/24,08:00:00,a,0,0\n02/02/24,08:00:01,a,20,0\n", "mobility.date_order")
}

func TestLikelyMisreadsGetAWarning(t *testing.T) {
	const node = "$node_(0) set X_ 1\n"
	for text, warning := range map[string]string{
		"id,time,Car No,x,y\n1,0,a,0,0\n2,1,a,10,0\n":           "mobility.columns.id",
		"time,id,x,y\n23:59:59,a,0,0\n00:00:00,a,10,0\n":        "midnight",
		"time,id,x,y\n23:59:59,a,0,0\n24:00:00,a,10,0\n":        "",
		node + `$ns_ at 0.0 "$node_(0) setdst 10 2 5"` + "\n":   "trace:2:",
		node + `ns_ at 0.0 "node_(0) setdest 10 2 5"` + "\n":    "trace:2:",
		node + `$ns_ at 9.0 "$node_(0) random-motion 0"` + "\n": "",
	} {
		wantWarning(t, mustRead(t, text), warning)
	}
}

func TestTableCutInsideItsLastCell(t *testing.T) {
	text := "time,id,x,y"
	for second := range 30 {
		text += fmt.Sprintf("\n%d,a,%d,125.50", second, 200+second)
	}
	wantWarning(t, mustRead(t, text), "")
	wantWarning(t, mustRead(t, text[:len(text)-len("5.50")]), "trace:31: the file may be cut short")
}
