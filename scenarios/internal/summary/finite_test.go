package summary

import (
	"math"
	"testing"
)

func TestWhatIsNotANumberBecomesNull(t *testing.T) {
	type inner struct {
		Mean float64 `json:"mean"`
	}
	nan := math.NaN()
	values := struct {
		inner
		List  []float32
		Named map[string]any
		Ref   *float64
		Rest  any `json:",omitempty"`
	}{inner{nan}, []float32{1.5, float32(math.Inf(-1))}, map[string]any{"a": [1]inner{{nan}}, "b": 2, "c": nil}, &nan, nil}
	var o Object
	if err := o.Set("p", values); err != nil {
		t.Fatal(err)
	}
	got, _ := o.MarshalJSON()
	if want := `{"p":{"mean":null,"List":[1.5,null],"Named":{"a":[{"mean":null}],"b":2,"c":null},"Ref":null}}`; string(got) != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
	if !math.IsNaN(nan) || !math.IsInf(float64(values.List[1]), -1) {
		t.Error("the protocol's own values were changed")
	}
}
