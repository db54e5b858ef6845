package linkpictures

import "image"

// sample returns a function's value at each pixel, row by row. It asks at the corners of small blocks, and at every
// pixel only in those where the corners differ, as at the edge of a shadow. The rest is interpolated.
func sample(size image.Point, valueAt func(x, y int) float32) []float32 {
	const smooth = 1
	block := max(2, size.X/600)
	columns := (size.X+block-1)/block + 1
	corners := func(y int) []float32 {
		row := make([]float32, columns)
		for i := range row {
			row[i] = valueAt(i*block, y)
		}
		return row
	}
	values := make([]float32, size.X*size.Y)
	below := corners(0)
	for top := 0; top < size.Y; top += block {
		above := below
		below = corners(top + block)
		for i := range columns - 1 {
			a, b, c, d := above[i], above[i+1], below[i], below[i+1]
			rough := max(a, b, c, d)-min(a, b, c, d) > smooth
			for y := top; y < min(top+block, size.Y); y++ {
				down := float32(y-top) / float32(block)
				left, right := a+(c-a)*down, b+(d-b)*down
				for x := i * block; x < min((i+1)*block, size.X); x++ {
					if rough {
						values[y*size.X+x] = valueAt(x, y)
					} else {
						values[y*size.X+x] = left + (right-left)*float32(x-i*block)/float32(block)
					}
				}
			}
		}
	}
	return values
}
