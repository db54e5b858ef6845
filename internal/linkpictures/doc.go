// Package linkpictures draws who hears whom: the matrix of directed links, one sender's coverage, the map of one-way
// links, and one link's paths and history. Each is written as PNG, SVG or PDF.
//
// The heat maps use the viridis scale, which reads in grey and under colour blindness.
package linkpictures
