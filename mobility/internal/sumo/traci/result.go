package traci

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"

	"github.com/vanemu/vanemu/emu/geom"
)

// ErrGarbled marks an answer that does not follow the protocol.
var ErrGarbled = errors.New("SUMO's answer is not TraCI")

// A decoder reads from the front of a message. After its first error it gives only zeros.
type decoder struct {
	rest []byte
	err  error
}

func (d *decoder) fail(err error) {
	if d.err == nil && err != nil {
		d.rest, d.err = nil, err
	}
}

func (d *decoder) take(size int) []byte {
	if size < 0 || size > len(d.rest) {
		d.fail(fmt.Errorf("%w: it is cut short", ErrGarbled))
		return make([]byte, 8)
	}
	taken := d.rest[:size]
	d.rest = d.rest[size:]
	return taken
}

func (d *decoder) byte() byte      { return d.take(1)[0] }
func (d *decoder) int() int        { return int(int32(binary.BigEndian.Uint32(d.take(4)))) }
func (d *decoder) double() float64 { return math.Float64frombits(binary.BigEndian.Uint64(d.take(8))) }
func (d *decoder) text() []byte    { return d.take(d.int()) }

func (d *decoder) command() (number byte, content decoder) {
	size := int(d.byte()) - 1
	if size < 0 {
		size = d.int() - 5
	}
	content.rest = d.take(size)
	number = content.byte()
	return number, content
}

// A Result holds some variables of one object. After each Next, read the value with the method for its type.
// It is valid, and so are the bytes that it returns, only until the handler returns.
type Result struct {
	Domain   Domain
	ID       []byte
	Variable Variable

	decoder
	subscribed bool
	left       int
}

func (r *Result) open(message *decoder) {
	number, content := message.command()
	*r = Result{Domain: Domain(number & 0x0f), decoder: content, subscribed: number&0xf0 == commandSubscribe+answerOffset}
	if r.subscribed {
		r.ID = r.text()
		r.left = int(r.byte())
	} else {
		r.Variable = Variable(r.byte())
		r.ID, r.left = r.text(), 1
	}
	message.fail(r.err)
}

// Next moves to the next variable.
func (r *Result) Next() bool {
	if r.left == 0 || r.err != nil {
		return false
	}
	r.left--
	if r.subscribed {
		if r.Variable = Variable(r.byte()); r.byte() != statusOK {
			r.fail(Refusal(r.Text()))
		}
	}
	return r.err == nil
}

func (r *Result) expect(kind byte) {
	if got := r.byte(); got != kind && r.err == nil {
		r.fail(fmt.Errorf("%w: variable %#02x has type %#02x, not %#02x", ErrGarbled, byte(r.Variable), got, kind))
	}
}

// Int returns a whole number.
func (r *Result) Int() int {
	r.expect(typeInt)
	return r.int()
}

func (r *Result) finite() float64 {
	x := r.double()
	if math.IsNaN(x) || math.IsInf(x, 0) {
		r.fail(fmt.Errorf("%w: variable %#02x of %.60q is %v", ErrGarbled, byte(r.Variable), r.ID, x))
	}
	return x
}

// Double returns a finite number.
func (r *Result) Double() float64 {
	r.expect(typeDouble)
	return r.finite()
}

// Point returns a position in the plane.
func (r *Result) Point() geom.Point {
	r.expect(typePosition)
	return geom.Point{X: r.finite(), Y: r.finite()}
}

// Text returns a string.
func (r *Result) Text() []byte {
	r.expect(typeString)
	return r.text()
}

// Strings returns a list of strings.
func (r *Result) Strings() []string {
	r.expect(typeStringList)
	var list []string
	for count := r.int(); count > 0 && r.err == nil; count-- {
		list = append(list, string(r.text()))
	}
	return list
}

// A Collision is two vehicles, or a vehicle and a person, that SUMO found to overlap.
type Collision struct {
	Collider, Victim string
	// Kind is a word such as "junction".
	Kind, Lane string
}

// HitsPerson reports whether the victim is a person, whose id a vehicle may have too.
func (c Collision) HitsPerson() bool {
	return c.Kind == "crossing" || c.Kind == "walkingarea" || c.Kind == "sharedLane" || c.Kind == "junctionPedestrian"
}

// Collisions returns those of the last step.
func (r *Result) Collisions() []Collision {
	r.expect(typeCompound)
	r.int()
	var list []Collision
	for count := r.Int(); count > 0 && r.err == nil; count-- {
		c := Collision{Collider: string(r.Text()), Victim: string(r.Text())}
		// The two types, and the two speeds.
		_, _, _, _ = r.Text(), r.Text(), r.Double(), r.Double()
		c.Kind, c.Lane = string(r.Text()), string(r.Text())
		r.Double()
		list = append(list, c)
	}
	return list
}
