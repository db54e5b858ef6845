// Package traci is a client of SUMO's Traffic Control Interface.
//
// Commands are queued, and go out together as one message, which SUMO answers with one message. A step of the
// simulation therefore costs one round trip, whatever the number of vehicles: their state comes by subscription.
// All numbers are big-endian. A message is its length and its commands; a command is its length, its number and its content.
package traci

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"strings"
)

// maxMessage is far above the answer about a million vehicles.
const maxMessage = 1 << 29

// A Client speaks to one SUMO.
type Client struct {
	writer io.Writer
	reader *bufio.Reader
	out    []byte
	in     bytes.Buffer
	// queued and sent hold the numbers of the commands that are still to go, and still to be answered.
	queued, sent []byte
	// start is where, in out, the command being written begins.
	start  int
	result Result
}

// NewClient returns a client on an open connection.
func NewClient(connection io.ReadWriter) *Client {
	return &Client{writer: connection, reader: bufio.NewReaderSize(connection, 1<<16), out: make([]byte, 4, 1024)}
}

// A Refusal is SUMO's reason for not carrying out a command.
type Refusal string

func (r Refusal) Error() string { return "SUMO refused a command: " + string(r) }

// begin starts a command in the long form, which fits any length: a zero, and then the length in four bytes.
func (c *Client) begin(command byte) {
	c.start = len(c.out)
	c.out, c.queued = append(c.out, 0, 0, 0, 0, 0, command), append(c.queued, command)
}

func (c *Client) end() { binary.BigEndian.PutUint32(c.out[c.start+1:], uint32(len(c.out)-c.start)) }

func (c *Client) beginOn(command byte, domain Domain, variable Variable, id string) {
	c.begin(command | byte(domain))
	c.out = appendString(append(c.out, byte(variable)), id)
}

func appendString(to []byte, text string) []byte {
	return append(binary.BigEndian.AppendUint32(to, uint32(len(text))), text...)
}

func appendDouble(to []byte, x float64) []byte {
	return binary.BigEndian.AppendUint64(to, math.Float64bits(x))
}

// Get queues a question for each variable of an object.
func (c *Client) Get(domain Domain, id string, variables ...Variable) {
	for _, variable := range variables {
		c.beginOn(commandGet, domain, variable, id)
		c.end()
	}
}

// Subscribe queues a request for the variables, at once and after every step for as long as the object exists.
// now is SUMO's time in seconds. Given an earlier time, SUMO copies its last answer about the whole fleet for each request.
func (c *Client) Subscribe(now float64, domain Domain, id string, variables ...Variable) {
	c.begin(commandSubscribe | byte(domain))
	c.out = append(appendString(appendDouble(appendDouble(c.out, now), Invalid), id), byte(len(variables)))
	for _, variable := range variables {
		c.out = append(c.out, byte(variable))
	}
	c.end()
}

// SetSpeed queues an order to drive at a speed, as far as is safe. A negative speed hands the vehicle back to SUMO.
func (c *Client) SetSpeed(vehicle string, speed float64) {
	c.beginOn(commandSet, Vehicle, Speed, vehicle)
	c.out = appendDouble(append(c.out, typeDouble), speed)
	c.end()
}

// SetSignal queues the state of a traffic light: one letter for each of its links.
func (c *Client) SetSignal(signal string, state []byte) {
	c.beginOn(commandSet, TrafficLight, SignalState, signal)
	c.out = appendString(append(c.out, typeString), string(state))
	c.end()
}

// ChangeLane queues an order to move to the lane of this index when that is safe, and to stay there for some seconds.
func (c *Client) ChangeLane(vehicle string, lane int, seconds float64) {
	c.beginOn(commandSet, Vehicle, changeLane, vehicle)
	c.out = appendDouble(append(c.out, typeCompound, 0, 0, 0, 2, typeByte, byte(lane), typeDouble), seconds)
	c.end()
}

// Step queues one step of the simulation. It must be the last command of its message.
func (c *Client) Step() {
	c.begin(commandStep)
	c.out = appendDouble(c.out, 0)
	c.end()
}

// Send sends what is queued, if anything is. Receive must come before the next Send.
func (c *Client) Send() error {
	if len(c.queued) == 0 {
		return nil
	}
	binary.BigEndian.PutUint32(c.out, uint32(len(c.out)))
	_, err := c.writer.Write(c.out)
	c.out, c.queued, c.sent = c.out[:4], c.sent[:0], c.queued
	return err
}

// Receive waits for the answer to the last Send, and passes each result in it to handle. A command about an object
// that has just left the simulation is no error; it has no result.
func (c *Client) Receive(handle func(*Result)) error {
	return c.receive(func(command byte, message *decoder) {
		results := 0
		switch {
		case command == commandStep:
			results = message.int()
		case command&0xf0 == commandGet, command&0xf0 == commandSubscribe:
			results = 1
		}
		for ; results > 0 && message.err == nil; results-- {
			if c.result.open(message); message.err == nil {
				handle(&c.result)
				message.fail(c.result.err)
			}
		}
	})
}

// Exchange is Send and then Receive.
func (c *Client) Exchange(handle func(*Result)) error {
	if err := c.Send(); err != nil {
		return err
	}
	return c.Receive(handle)
}

// receive reads a message, and calls readContent for what follows the status of each command that succeeded.
func (c *Client) receive(readContent func(command byte, message *decoder)) error {
	if len(c.sent) == 0 {
		return nil
	}
	sent := c.sent
	c.sent = c.sent[:0]
	if err := c.readMessage(); err != nil {
		return err
	}
	message := decoder{rest: c.in.Bytes()[4:]}
	for _, command := range sent {
		answered, status := message.command()
		outcome, reason := status.byte(), status.text()
		message.fail(status.err)
		switch {
		case message.err != nil:
			return message.err
		case answered != command:
			return fmt.Errorf("%w: command %#02x was answered as %#02x", ErrGarbled, command, answered)
		case outcome == statusOK:
			readContent(command, &message)
		case command == commandStep || !strings.Contains(string(reason), "is not known"):
			return Refusal(reason)
		}
	}
	return message.err
}

func (c *Client) readMessage() error {
	head, err := c.reader.Peek(4)
	if err != nil {
		return err
	}
	size := int(binary.BigEndian.Uint32(head))
	if size < 4 || size > maxMessage {
		return fmt.Errorf("%w: a message claims to have %d bytes", ErrGarbled, size)
	}
	// The buffer grows with what comes, not with what is claimed.
	c.in.Reset()
	_, err = io.CopyN(&c.in, c.reader, int64(size))
	return err
}

// ErrVersion marks a SUMO whose version of the protocol the client does not speak.
var ErrVersion = errors.New("unknown TraCI version")

// Greet checks the version of the protocol, and returns SUMO's name for itself, such as "SUMO 1.15.0".
func (c *Client) Greet() (name string, err error) {
	c.begin(commandVersion)
	c.end()
	if err := c.Send(); err != nil {
		return "", err
	}
	version := 0
	err = c.receive(func(_ byte, message *decoder) {
		_, content := message.command()
		version, name = content.int(), string(content.text())
		message.fail(content.err)
	})
	if err == nil && (version < OldestVersion || version > NewestVersion) {
		err = fmt.Errorf("%w: %.60q speaks version %d, and vanemu speaks %d to %d", ErrVersion, name, version, OldestVersion, NewestVersion)
	}
	return name, err
}

// Close asks SUMO to finish its output files and end.
func (c *Client) Close() error {
	c.begin(commandClose)
	c.end()
	return c.Exchange(nil)
}
