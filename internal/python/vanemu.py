"""Write a vanemu protocol as a Python class. Each vehicle gets one instance.

    import vanemu

    class Hello(vanemu.Agent):
        def on_start(self) -> None:
            self.node.every(1.0, lambda: self.node.broadcast(b"hello"))

        def on_receive(self, sender: str, payload: bytes) -> None:
            self.node.measure("bytes", len(payload))

    vanemu.run(Hello)

Save it beside this file, and run it with:

    vanemu run highway --program 'python3 hello.py'

Times are in seconds, lengths in metres and angles in radians. print() goes to
standard error. A run repeats if all chance comes from node.random.
This file needs Python 3.8 or later, and only its standard library.
"""
from __future__ import annotations

import binascii
import functools
import itertools
import json
import math
import os
import random
import re
import signal
import sys
import traceback
from typing import (Any, BinaryIO, Callable, ClassVar, Iterable, Literal,
                    NamedTuple, NoReturn, Sequence)

__all__ = ["Agent", "Body", "Node", "Pose", "Sighting", "Timer", "run",
           "seconds"]

_FORMAT = 1
Light = Literal["none", "red", "yellow", "green", "stop"]
Priority = Literal["background", "best-effort", "video", "voice"]


class Agent:
    """A protocol on one vehicle. Override the methods that you need."""

    #: The measures that the results should hold even if they get no sample.
    measures: ClassVar[Sequence[str]] = ()
    #: All that the vehicle knows and can do.
    node: Node
    #: The scenario's protocols.program.settings, which all agents share.
    settings: dict[str, Any]

    def on_start(self) -> None:
        """The vehicle has entered, or has restarted after a crash."""

    def on_receive(self, sender: str, payload: bytes) -> None:
        """A frame has come from the node of that name."""

    def on_stop(self) -> None:
        """The vehicle has left or crashed, or the run is over.

        Only node.measure and node.event have any effect now.
        """


class Pose(NamedTuple):
    """The body's centre, the heading anticlockwise from east, and m/s."""

    x: float
    y: float
    heading: float
    speed: float


class Body(NamedTuple):
    """A kind, such as "car" or "truck", and a size."""

    kind: str
    length: float
    width: float
    height: float


class Sighting(NamedTuple):
    """Another vehicle as sensors show it, which is without its name."""

    pose: Pose
    body: Body
    #: The turn signal: 1 for left, -1 for right, or 0.
    indicator: int


class Timer:
    """What after, every and rounds return."""

    def __init__(self, node: Node, tag: int) -> None:
        self._node, self._tag = node, tag

    def cancel(self) -> None:
        """Stop the timer, if it is still running."""
        if self._node._timers.pop(self._tag, None):
            self._node._act("cancel", tag=self._tag)


class Node:
    """One vehicle's clock, sensors, radio and driver."""

    def __init__(self, wire: _Wire, start: dict[str, Any]) -> None:
        self._wire, self._event = wire, start
        self._timers: dict[int, Callable[[dict[str, Any]], object]] = {}
        self._seed: int = start["seed"]
        #: The name by which the scenario and other nodes know the vehicle.
        self.name: str = start["node"]
        #: A number from 1, in order of entry.
        self.id: int = start["id"]
        self.body = _body(start)
        #: The hardest that the driver brakes for a light in m/s^2, or 0.
        self.braking: float = start["braking_mps2"]

    @functools.cached_property
    def random(self) -> random.Random:
        """This vehicle's own stream, which the run's seed selects."""
        return random.Random(self._seed)

    @property
    def now_ns(self) -> int:
        """The time on the vehicle's clock, in whole nanoseconds."""
        now: int = self._event.get("clock_ns", self._wire.now_ns)
        return now

    @property
    def now(self) -> float:
        """The time on the vehicle's clock."""
        return self.now_ns / 1e9

    @property
    def pose(self) -> Pose:
        """Where the vehicle is, and how it moves."""
        return _pose(self._event)

    @property
    def rssi_dbm(self) -> float | None:
        """In on_receive, the frame's power. None on an abstract channel."""
        return self._event.get("rssi_dbm")

    def broadcast(self, payload: bytes) -> None:
        """Send up to 2,296 bytes to whoever can hear them."""
        self._act("broadcast", payload=_base64(payload))

    def unicast(self, to: str, payload: bytes) -> None:
        """Send to one node. 802.11p retries, but may still lose the frame."""
        self._act("unicast", to=to, payload=_base64(payload))

    def after(self, delay: float, call: Callable[[], object]) -> Timer:
        """Call once, after a delay."""
        def expire(event: dict[str, Any]) -> None:
            del self._timers[event["tag"]]
            call()
        return self._timer("timer", "after_ns", delay, expire)

    def every(self, period: float, call: Callable[[], object]) -> Timer:
        """Call once a period, from a random point of the first."""
        return self._timer("timer", "every_ns", period, lambda _: call())

    def rounds(self, length: float, send: Callable[[int], object],
               end: Callable[[int], object]) -> Timer:
        """Run rounds on the clock, from the next whole one.

        Both calls get the round's number: send at a random instant in the
        first four fifths of the round, and end when it is over.
        """
        def step(event: dict[str, Any]) -> None:
            (send if event["type"] == "round_send" else end)(event["round"])
        return self._timer("rounds", "every_ns", length, step)

    def set_tx_power(self, dbm: float) -> None:
        """Set the power of the frames sent from now on, from -50 to 60."""
        self._act("radio", tx_power_dbm=float(dbm))

    def set_rate(self, mbps: float) -> None:
        """Set their data rate: 3, 4.5, 6, 9, 12, 18, 24 or 27 Mb/s."""
        self._act("radio", rate_mbps=float(mbps))

    def set_priority(self, priority: Priority) -> None:
        """Set their EDCA access category."""
        self._act("radio", priority=priority)

    def busy_ratio(self) -> float | None:
        """The CBR of the last 100 ms. None on an abstract channel."""
        ratio: float | None = self._ask("busy_ratio")
        return ratio

    def send_interval(self) -> float:
        """The least time that congestion control allows between frames."""
        return float(self._ask("send_interval_ns") / 1e9)

    def look(self, range_m: float) -> list[Sighting]:
        """The vehicles within a range to which there is a line of sight."""
        return [Sighting(_pose(seen), _body(seen), seen["indicator"])
                for seen in self._ask("look", range_m=float(range_m))]

    def map(self) -> dict[str, Any]:
        """The lists "buildings", "lanes", "junctions" and "crossings"."""
        if not self._wire.map:
            self._wire.map = self._ask("map")
        return self._wire.map

    def way(self) -> dict[str, Any] | None:
        """The next "crossing", the "movement" through it and "distance_m"."""
        way: dict[str, Any] | None = self._ask("way")
        return way

    def status_of(self, protocol: str) -> dict[str, Any] | None:
        """The status of another protocol on this vehicle, such as "lgms"."""
        status: dict[str, Any] | None = self._ask("status", protocol=protocol)
        return status

    def advise_speed(self, limit: float | None) -> None:
        """Ask the driver to keep under a speed in m/s. None lifts that."""
        lifted = limit is None or limit == math.inf
        self._act("advise", speed_mps=None if lifted else float(limit or 0))

    def advise_lane_change(self, to_left: int) -> None:
        """Ask for one lane to the left (1) or right (-1). 0 takes it back."""
        self._act("advise", lane_change=to_left)

    def show(self, light: Light) -> None:
        """Put a light before the driver, who obeys it under control "vtl"."""
        self._act("advise", light=light)

    def status(self, role: str = "", leader: str | None = None,
               view: Iterable[str] = (), light: Light = "none",
               detail: str = "") -> None:
        """Set all that the pictures show of this node, until the next call."""
        self._act("status", role=role, leader=leader, view=sorted(view),
                  light=light, detail=detail)

    def event(self, kind: str, text: str = "") -> None:
        """Record a moment in the run's events. The kind is one word."""
        self._act("event", kind=kind, text=text)

    def measure(self, name: str, value: float | None) -> None:
        """Add a sample to a measure. None and NaN add none."""
        absent = value is None or math.isnan(value)
        self._act("measure", name=name,
                  value=None if absent else float(value or 0))

    def _timer(self, kind: str, field: str, time: float,
               call: Callable[[dict[str, Any]], object]) -> Timer:
        tag = next(self._wire.tags)
        self._act(kind, **{"tag": tag, field: math.floor(time * 1e9 + 0.5)})
        self._timers[tag] = call
        return Timer(self, tag)

    def _act(self, type: str, **fields: Any) -> None:
        # Encoded at once, so that a traceback shows who gave a bad value.
        self._wire.actions.append(
            _encode({"type": type, "node": self.name, **fields}))

    def _ask(self, type: str, **fields: Any) -> Any:
        return self._wire.ask({"type": type, "node": self.name, **fields})


def seconds(time: str) -> float:
    """Read a time as scenarios write it, such as "100ms" or "1m30s"."""
    ns = {"ns": 1, "us": 1e3, "ms": 1e6, "s": 1e9, "m": 60e9, "h": 3600e9}
    part = r"(\d+\.?\d*|\.\d+) ?(ns|us|ms|s|m|h)"
    if not isinstance(time, str) or not re.fullmatch(f"(?:{part})+", time):
        raise ValueError(f'{time!r} is not a time such as "100ms"')
    return sum(round(float(number) * ns[unit])
               for number, unit in re.findall(part, time)) / 1e9


def run(agent: type[Agent]) -> None:
    """Serve a run, with one instance of the class for each vehicle."""
    if sys.stdin.isatty():
        sys.exit("This is a protocol. Run it with: vanemu run SCENARIO "
                 f"--program 'python3 {sys.argv[0]}'")
    with _take_output() as output:
        signal.signal(signal.SIGTERM, _show_where)
        wire = _Wire(sys.stdin.buffer, output)
        try:
            wire.serve(agent)
        except (Exception, SystemExit) as error:
            traceback.print_exc()
            cause = f"{type(error).__name__}: {error}"
            wire.write(_encode({"error": cause, "node": wire.serving}))
            sys.exit(1)


@functools.lru_cache(maxsize=None)
def _take_output() -> BinaryIO:
    """Keep standard output for the wire; all else goes to standard error."""
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    sys.stdout.flush()
    sys.stdout = sys.stderr
    return output


def _show_where(*_: object) -> NoReturn:
    raise SystemExit("stopped here")


class _Wire:
    """The talk with vanemu: one JSON object a line, each way."""

    def __init__(self, source: BinaryIO, output: BinaryIO) -> None:
        self._source, self._output = source, output
        self.actions: list[str] = []
        self.tags = itertools.count()
        self.map: dict[str, Any] = {}
        self.now_ns = 0
        self.serving = ""

    def write(self, line: str) -> None:
        self._output.write(line.encode() + b"\n")
        self._output.flush()

    def ask(self, question: dict[str, Any]) -> Any:
        self._answer(',"ask":' + _encode(question))
        return json.loads(self._source.readline())["reply"]

    def _answer(self, more: str = "") -> None:
        self.write(f'{{"actions":[{",".join(self.actions)}]{more}}}')
        self.actions.clear()

    def serve(self, cls: type[Agent]) -> None:
        hello = json.loads(self._source.readline())
        if hello["format"] != _FORMAT:
            raise RuntimeError("this vanemu.py is for another version; "
                               "write it again with `vanemu python`")
        if isinstance(cls.measures, str):
            raise TypeError(f"write measures = [{cls.measures!r}]")
        self.actions += [_encode({"type": "measure", "name": name,
                                  "value": None}) for name in cls.measures]
        self._answer()
        agents: dict[str, Agent] = {}
        for line in self._source:
            batch = _decode(line.decode())
            self.now_ns = batch["t_ns"]
            for event in batch["events"]:
                self.serving = event["node"]
                if event["type"] == "start":
                    agent = agents[self.serving] = cls.__new__(cls)
                    agent.node = Node(self, event)
                    agent.settings = hello["settings"]
                    cls.__init__(agent)
                    agent.on_start()
                else:
                    _dispatch(agents, event)
            self.serving = ""
            self._answer()


def _dispatch(agents: dict[str, Agent], event: dict[str, Any]) -> None:
    agent, kind = agents[event["node"]], event["type"]
    node = agent.node
    node._event = event
    if kind == "receive":
        agent.on_receive(event["from"], binascii.a2b_base64(event["payload"]))
    elif kind == "stop":
        agents.pop(node.name).on_stop()
    # An earlier event of the same line may have cancelled the timer.
    elif event["tag"] in node._timers:
        node._timers[event["tag"]](event)


_encode = json.JSONEncoder(separators=(",", ":"), allow_nan=False).encode
_decode = json.JSONDecoder().decode


def _base64(payload: bytes) -> str:
    return binascii.b2a_base64(payload, newline=False).decode()


def _pose(of: dict[str, Any]) -> Pose:
    return Pose(of["x"], of["y"], of["heading_rad"], of["speed_mps"])


def _body(of: dict[str, Any]) -> Body:
    return Body(of["kind"], of["length_m"], of["width_m"], of["height_m"])


if os.environ.pop("VANEMU_PROGRAM", None):
    _take_output()
