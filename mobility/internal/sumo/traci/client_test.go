package traci

import (
	"bytes"
	"encoding/hex"
	"errors"
	"io"
	"math"
	"strings"
	"testing"
)

func unhex(t testing.TB, text string) []byte {
	data, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func answering(answer []byte) (*Client, *bytes.Buffer) {
	var sent bytes.Buffer
	return NewClient(struct {
		io.Reader
		io.Writer
	}{bytes.NewReader(answer), &sent}), &sent
}

// The bytes are worked out by hand from SUMO's pages "Protocol" and "Change Vehicle State".
func TestCommandsGoOutAsOneMessage(t *testing.T) {
	c, sent := answering(nil)
	c.SetSpeed("v", 2)
	c.Step()
	if err := c.Send(); err != nil {
		t.Fatal(err)
	}
	want := unhex(t, `00000027   00 00000015 c4 40 00000001 76 0b 4000000000000000   00 0000000e 02 0000000000000000`)
	if !bytes.Equal(sent.Bytes(), want) {
		t.Errorf("sent %x, want %x", sent.Bytes(), want)
	}
}

// stepAnswer is a status, a count, and a subscription's result in the long form: vehicle "v" does 2 m/s.
const stepAnswer = `00000026   07 02 00 00000000   00000001   00 00000017 e4 00000001 76 01 40 00 0b 4000000000000000`

func speedAfterStep(answer []byte) (speed float64, err error) {
	c, _ := answering(answer)
	c.Step()
	err = c.Exchange(func(r *Result) {
		for r.Next() {
			if x := r.Double(); r.Domain == Vehicle && string(r.ID) == "v" && r.Variable == Speed {
				speed = x
			}
		}
	})
	return speed, err
}

func TestAnAnswerIsReadWholeOrNotAtAll(t *testing.T) {
	whole := unhex(t, stepAnswer)
	if speed, err := speedAfterStep(whole); speed != 2 || err != nil {
		t.Fatalf("got %v, %v", speed, err)
	}
	for size := 4; size < len(whole); size++ {
		cut := bytes.Clone(whole[:size])
		cut[3] = byte(size)
		if _, err := speedAfterStep(cut); !errors.Is(err, ErrGarbled) {
			t.Errorf("cut to %d bytes: %v", size, err)
		}
	}
	for _, change := range [][2]string{{"0b 4000", "09 4000"}, {"0b 4000", "0b 7ff8"}, {"07 02", "07 7f"}, {"00000026", "ffffffff"}} {
		if _, err := speedAfterStep(unhex(t, strings.Replace(stepAnswer, change[0], change[1], 1))); !errors.Is(err, ErrGarbled) {
			t.Errorf("with %s: %v", change[1], err)
		}
	}
}

func TestARefusalKeepsSUMOsWords(t *testing.T) {
	_, err := speedAfterStep(unhex(t, `0000000d   09 02 ff 00000002 6e6f`))
	if refusal, _ := errors.AsType[Refusal](err); refusal != "no" {
		t.Errorf("got %v", err)
	}
}

func TestVersions(t *testing.T) {
	for version, spoken := range map[string]bool{"13": false, "14": true, "15": true, "16": true, "17": false} {
		c, _ := answering(unhex(t, `00000016   07 00 00 00000000   0b 00 000000`+version+` 00000001 53`))
		if name, err := c.Greet(); name != "S" || (err == nil) != spoken || !spoken && !errors.Is(err, ErrVersion) {
			t.Errorf("version 0x%s: %q, %v", version, name, err)
		}
	}
}

func FuzzAnswer(f *testing.F) {
	f.Add(unhex(f, stepAnswer))
	f.Fuzz(func(t *testing.T, answer []byte) {
		if speed, err := speedAfterStep(answer); err == nil && math.IsNaN(speed) {
			t.Error("a speed that is not a number got through")
		}
	})
}
