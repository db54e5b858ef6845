package jam

import (
	"fmt"

	"github.com/vanemu/vanemu/emu"
	"github.com/vanemu/vanemu/internal/words"
)

type results struct {
	Longest     *float64 `json:"longest_m"`
	Detected    *float64 `json:"detected"`
	Informed    *float64 `json:"informed"`
	FrontError  *float64 `json:"front_error_m"`
	BackError   *float64 `json:"back_error_m"`
	LengthError *float64 `json:"length_error_m"`
	LengthBias  *float64 `json:"length_bias_m"`
	MostHops    *uint16  `json:"max_hops"`
	Positions   int64    `json:"positions"`
	Reports     int64    `json:"reports"`
	Relays      int64    `json:"relays"`
}

func (m *meter) findings() emu.Findings {
	r := results{
		Longest: m.longest, Detected: emu.Ratio(m.detected, m.jamSamples), Informed: emu.Ratio(m.informed, m.asked),
		FrontError: emu.Ratio(m.endError[front], m.informed), BackError: emu.Ratio(m.endError[back], m.informed),
		LengthError: emu.Ratio(m.lengthError, m.informed), LengthBias: emu.Ratio(m.lengthBias, m.informed),
		Positions: m.messages[asPosition], Reports: m.messages[asReport], Relays: m.messages[asRelay],
	}
	if m.informed > 0 {
		r.MostHops = &m.mostHops
	}
	return emu.Findings{Values: r, Lines: r.lines(), Tables: []emu.Table{{Name: protocolName, Columns: columns, Rows: m.rows}}}
}

func (r *results) lines() []string {
	switch {
	case r.Longest == nil:
		return []string{"no jam formed"}
	case r.MostHops == nil:
		return []string{fmt.Sprintf("a jam of up to %.0f m, of which no vehicle learnt both ends", *r.Longest)}
	}
	return []string{
		fmt.Sprintf("a jam of up to %.0f m; equipped vehicles in it knew both ends %s of the time", *r.Longest, words.Percent(*r.Informed, 1)),
		fmt.Sprintf("mean error: front %.0f m, back %.0f m, length %.0f m", *r.FrontError, *r.BackError, *r.LengthError),
		fmt.Sprintf("%d reports from the ends and %d relays; most hops: %d", r.Reports, r.Relays, *r.MostHops),
	}
}
