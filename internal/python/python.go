// Package python holds the files that `vanemu python` writes out.
package python

import _ "embed"

var (
	// Helper is the module with which a protocol is a Python class.
	//
	//go:embed vanemu.py
	Helper string
	// Hazard is package protocols/hazard, written with the helper.
	//
	//go:embed hazard.py
	Hazard string
)
