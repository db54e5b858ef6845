package registry

import (
	"fmt"
	"testing"
)

func number(n int) func() *int { return func() *int { return &n } }

func TestAUsersModelReplacesABuiltInOneAndComesLast(t *testing.T) {
	r := New("model", []Entry[*int]{{"a", "", number(1)}, {"b", "", number(2)}})
	r.Add("a", "", number(3))
	r.Add("tr 37.885", "", number(4))
	got := ""
	for _, option := range r.Options() {
		got += fmt.Sprintf("%s=%d;", option.Name, *option.Settings.(*int))
	}
	if want := "b=2;a=3;tr 37.885=4;"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestABadOrRepeatedNamePanics(t *testing.T) {
	r := New[*int]("model", nil)
	r.Add("mine", "", number(1))
	for _, name := range []string{"", "Mine", "mine"} {
		t.Run(name, func(t *testing.T) {
			defer func() {
				if recover() == nil {
					t.Error("it was accepted")
				}
			}()
			r.Add(name, "", number(2))
		})
	}
}
