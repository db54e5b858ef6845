package words

import "testing"

func TestWords(t *testing.T) {
	for _, c := range [][2]string{
		{Count(1, "wall"), "1 wall"}, {Count(0, "wall"), "0 walls"},
		{Percent(0, 1), "0.0%"}, {Percent(0.0004, 1), "<0.1%"}, {Percent(0.005, 0), "<1%"}, {Percent(0.256, 0), "26%"},
		{Percent(0.99996, 2), ">99.99%"}, {Percent(1, 0), "100%"},
		{List([]string{"a", "b"}, 2), "a, b"}, {List([]string{"a", "b", "c", "d"}, 2), "a, b and 2 more"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}
