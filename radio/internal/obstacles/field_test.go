package obstacles

import (
	"math"
	"testing"
)

// limit is 20 dBm down to -104 dBm.
const limit = 124

func TestAFieldWithNothingToDoIsNil(t *testing.T) {
	open, built := newScene(), newScene(block(0, 0, 9, 9))
	if open.field("corner", "none") != nil || built.field("none", "none") != nil || built.field("diffraction", "diffraction") != nil {
		t.Error("a field with nothing to do is not nil")
	}
	if built.field("walls", "none") == nil || open.field("none", "knife-edge") == nil {
		t.Error("a field with work to do is nil")
	}
}

// The values are worked by hand from TR 37.885: 120.450 dB behind a building at 200 m, and 15·lg 600 - 41 = 0.672.
func TestTR37885(t *testing.T) {
	s := newScene(block(90, 100, 110, 110))
	f := s.field("tr-37.885", "tr-37.885")
	a, b := s.mast(pt(0, 105), 1.6), s.mast(pt(200, 105), 1.6)
	near(t, "behind a building", freeSpace(a, b)+explain(f, a, b).Buildings, 120.450, 0.001)
	s.add(pt(50, 0), truck)
	s.add(pt(70, 0), car)
	for _, c := range []struct{ metres, txHeight, rxHeight, want float64 }{{100, 1.6, 1.6, 9}, {600, 1.6, 1.6, 9.672}, {100, 1.6, 4, 5}, {100, 4, 4, 0}} {
		near(t, "behind a truck", explain(f, s.mast(pt(0, 0), c.txHeight), s.mast(pt(c.metres, 0), c.rxHeight)).Vehicles, c.want, 0.001)
	}
}

// A field that has been in use, with its caches and early stops, must agree with a new one that works everything out.
func TestShortcutsChangeNoLiveLink(t *testing.T) {
	s := town(4, 40)
	f := s.field("corner", "knife-edge")
	live, dead, round := 0, 0, 0
	for step := range 40 {
		if s.step(); step%7 == 3 {
			gone := s.Vehicles()[step/2]
			s.Leave(gone)
			s.add(s.Vehicles()[0].Position.Add(pt(float64(step), 20)), gone.Body)
		}
		fresh := s.field("corner", "knife-edge")
		for i, tx := range s.Vehicles() {
			for frame := range (i + step) % 4 {
				limit := float64(limit - 10*((step+frame/2)%3))
				f.From(tx.Slot, tx.AntennaHeight)
				if step >= 30 {
					// As in a large fleet, pairs must share the memory.
					f.buildings.pairs = f.buildings.pairs[:64]
				}
				for _, rx := range s.Vehicles() {
					budget := limit - freeSpace(tx, rx)
					got, want := f.To(target(tx, rx), budget), explain(fresh, tx, rx)
					right := got.Buildings+got.Vehicles > budget && got.Buildings <= want.Buildings+1e-9 && (got.Buildings > budget) == (want.Buildings > budget)
					if want.Buildings+want.Vehicles > budget {
						dead++
					} else {
						live++
						right = math.Abs(got.Buildings-want.Buildings)+math.Abs(got.Vehicles-want.Vehicles) < 1e-9
						if want.Buildings < want.DirectBuildings {
							round++
						}
					}
					if !right || got.Sight != want.Sight {
						t.Fatalf("step %d, %s to %s with %g dB to spare: %+v, want %+v", step, tx.Name, rx.Name, budget, got, want)
					}
				}
			}
		}
	}
	if min(live, dead, round) < 500 {
		t.Errorf("too few cases: %d live, %d dead, %d round a corner", live, dead, round)
	}
}

// Stopping at one fatal edge must never give up on a link that is alive, or claim more loss than there is.
func TestEarlyStopsAmongTrucksAreSound(t *testing.T) {
	s := highway(1500, 120)
	f, stopped := s.field("none", "knife-edge"), 0
	for _, tx := range s.Vehicles() {
		for i, rx := range s.Vehicles() {
			want, budget := explain(f, tx, rx), float64(i%45-5)
			got := f.To(target(tx, rx), budget)
			if got.Vehicles < want.Vehicles {
				stopped++
			}
			if got.Sight != want.Sight || got.Vehicles > want.Vehicles || got.Vehicles < want.Vehicles && got.Vehicles <= budget {
				t.Fatalf("%s to %s with %g dB to spare: %+v, want %+v", tx.Name, rx.Name, budget, got, want)
			}
		}
	}
	if stopped < 1000 {
		t.Errorf("only %d early stops", stopped)
	}
}
