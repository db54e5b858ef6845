package cli

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"
)

func TestTheBarWaitsFitsItsLineAndClearsIt(t *testing.T) {
	var terminal strings.Builder
	var clock time.Time
	bar := &progressBar{terminal: &terminal, columns: 50, label: "a very long name of a run", now: func() time.Time { return clock }}
	if bar.set(1, 100); terminal.Len() > 0 {
		t.Errorf("quick work shows %q", terminal.String())
	}
	clock = clock.Add(10 * time.Second)
	bar.set(25, 100)
	bar.clear()
	want := "a very l  25% [======                  ] 30s left"
	if want = "\r" + want + "\r\r" + strings.Repeat(" ", len(want)) + "\r"; terminal.String() != want {
		t.Errorf("got  %q\nwant %q", terminal.String(), want)
	}
}

func TestAnInterruptDoesNotWaitForTheWork(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	_, err := await(ctx, &progressBar{}, func() (int, error) {
		interrupt()
		<-t.Context().Done()
		return 1, nil
	})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
