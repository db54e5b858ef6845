// Package server finds SUMO, starts it as a TraCI server, connects to it on the loopback interface, and ends it.
package server

import (
	"context"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/vanemu/vanemu/mobility/internal/sumo/traci"
)

// loadingFactor is how many times its timeout SUMO may take to read a city, or to write its results.
const loadingFactor = 5

// Options say what to start.
type Options struct {
	// Program is "sumo" or "sumo-gui".
	Program   string
	Arguments []string
	// Config is the file that errors blame.
	Config string
	// Timeout is the longest wait for an answer, or 0 for no limit.
	Timeout time.Duration
}

// A Server is a running SUMO. Pass each error of its Client through Explain, and call Kill in the end.
type Server struct {
	*traci.Client
	// Version is SUMO's name for itself, such as "SUMO 1.15.0".
	Version string

	options    Options
	ctx        context.Context
	process    *process
	connection *timedConnection
	unwatch    func() bool
}

// Start starts SUMO and greets it. When ctx ends, so does any wait for SUMO.
func Start(ctx context.Context, options Options) (*Server, error) {
	const tries = 3
	for try := 1; ; try++ {
		s := &Server{options: options, ctx: ctx}
		err := s.start()
		if err == nil {
			return s, nil
		}
		s.Kill()
		// Some other program may have taken the port between our choosing it and SUMO's opening it.
		if try == tries || !strings.Contains(err.Error(), "Unable to create listening socket") {
			return nil, err
		}
	}
}

func (s *Server) start() error {
	port, release, err := reservePort()
	if err != nil {
		return fmt.Errorf("there is no port on which to reach SUMO: %w", err)
	}
	defer release()
	s.process, err = startProcess(s.options.Program, slices.Concat(s.options.Arguments, []string{"--remote-port", strconv.Itoa(port)}))
	if err != nil {
		return err
	}
	connection, err := s.dial(port)
	if err != nil {
		return err
	}
	s.connection = &timedConnection{connection, loadingFactor * s.options.Timeout}
	s.unwatch = context.AfterFunc(s.ctx, func() { connection.Close() })
	s.Client = traci.NewClient(s.connection)
	if s.Version, err = s.Greet(); err != nil {
		return s.Explain(err)
	}
	s.connection.timeout = s.options.Timeout
	return nil
}

// reservePort finds a free port. A folder of its number keeps other runs on the machine from choosing the same one
// until SUMO has opened it.
func reservePort() (port int, release func(), err error) {
	for range 100 {
		var listener net.Listener
		if listener, err = net.Listen("tcp4", "127.0.0.1:0"); err != nil {
			break
		}
		port = listener.Addr().(*net.TCPAddr).Port
		listener.Close()
		claim := filepath.Join(os.TempDir(), "vanemu-port-"+strconv.Itoa(port))
		if err = os.Mkdir(claim, 0o700); err == nil {
			return port, func() { os.Remove(claim) }, nil
		}
	}
	return 0, nil, err
}

func (s *Server) dial(port int) (net.Conn, error) {
	const longestPause = 100 * time.Millisecond
	began, limit := time.Now(), loadingFactor*s.options.Timeout
	for pause := 5 * time.Millisecond; ; pause = min(pause*3/2, longestPause) {
		if s.process.await(s.ctx, pause) {
			return nil, s.process.failure(s.options.Config)
		}
		connection, err := new(net.Dialer).DialContext(s.ctx, "tcp4", "127.0.0.1:"+strconv.Itoa(port))
		switch {
		case err == nil:
			return connection, nil
		case s.ctx.Err() != nil:
			return nil, s.ctx.Err()
		case limit > 0 && time.Since(began) > limit:
			return nil, s.hung(limit)
		}
	}
}

func (s *Server) hung(waited time.Duration) error {
	return fmt.Errorf("%s has not answered for %v (if it is only slow, raise mobility.timeout)%s", s.process.name, waited, quote(s.process.stderr.lastWords()))
}

// Explain turns an error of the Client into one that says what became of SUMO, in SUMO's own words.
func (s *Server) Explain(err error) error {
	_, refused := errors.AsType[traci.Refusal](err)
	switch {
	case err == nil:
		return nil
	case s.ctx.Err() != nil:
		return s.ctx.Err()
	case refused, errors.Is(err, traci.ErrGarbled), errors.Is(err, traci.ErrVersion):
		return err
	case errors.Is(err, os.ErrDeadlineExceeded):
		return s.hung(s.connection.timeout)
	}
	// SUMO drops the connection first, and then says why.
	const grace = 10 * time.Second
	if s.process.await(s.ctx, grace) {
		return s.process.failure(s.options.Config)
	}
	return fmt.Errorf("%s broke off the connection (%w)%s", s.process.name, err, quote(s.process.stderr.lastWords()))
}

// Finish has SUMO complete its output files, and waits for it to end.
func (s *Server) Finish() error {
	s.connection.timeout = loadingFactor * s.options.Timeout
	if err := s.Close(); err != nil {
		return s.Explain(err)
	}
	s.connection.Close()
	switch {
	case !s.process.await(s.ctx, s.connection.timeout):
		return s.Explain(os.ErrDeadlineExceeded)
	case s.process.status != nil:
		return s.process.failure(s.options.Config)
	}
	return nil
}

// Warnings returns the first megabyte of what SUMO warned of. Call it after Finish.
func (s *Server) Warnings() string { return string(s.process.stderr.head) }

// Kill ends SUMO at once, if it still runs, and waits for that.
func (s *Server) Kill() {
	if s.process != nil {
		s.process.kill()
	}
	if s.connection != nil {
		s.unwatch()
		s.connection.Close()
	}
}

// A timedConnection gives each read and write the same time, or no limit if that is 0.
type timedConnection struct {
	net.Conn
	timeout time.Duration
}

func (c *timedConnection) allow(wait time.Duration) {
	if c.timeout > 0 {
		_ = c.SetDeadline(time.Now().Add(wait)) // on a closed connection, what follows fails too
	}
}

func (c *timedConnection) Write(data []byte) (int, error) {
	c.allow(c.timeout)
	return c.Conn.Write(data)
}

func (c *timedConnection) Read(data []byte) (int, error) {
	c.allow(c.timeout)
	n, err := c.Conn.Read(data)
	if errors.Is(err, os.ErrDeadlineExceeded) {
		// If it was this process that stood still, as after Ctrl-Z, the answer is there by now.
		c.allow(c.timeout / 10)
		return c.Conn.Read(data)
	}
	return n, err
}
