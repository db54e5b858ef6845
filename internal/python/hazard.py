"""A multi-hop warning that slows the traffic behind a stopped car.

This is vanemu's protocol "hazard" in Python, and gives the same results:

    vanemu run hazard-warning --program 'python3 hazard.py' \\
        --set protocols.program.replaces=hazard
"""
from __future__ import annotations

import math
import struct
from typing import NamedTuple

import vanemu

DEFAULTS = {"period": "500ms", "longest_wait": "20ms", "hop_m": 400,
            "reach_m": 1500, "slow_within_m": 600, "speed_limit_mps": 16.7}
STOPPED_BELOW = 0.5  # m/s
MOVING_ABOVE = 5  # m/s
HALF_LANE = 1.75  # m
LANE_PATIENCE_NS = 6 * 10**9
PERIODS_VALID = 4
LAYOUT = struct.Struct("<IIqdddd152x")


class Alert(NamedTuple):
    origin: int
    hops: int
    sent_ns: int
    x: float
    y: float
    heading: float
    #: How far behind the stopped car the last sender was.
    sender_behind: float


class Hazard(vanemu.Agent):
    measures = ["latency_s", "hops", "notice_m"]

    def on_start(self) -> None:
        self.settings = {**DEFAULTS, **self.settings}
        self.period = vanemu.seconds(self.settings["period"])
        self.longest_wait = vanemu.seconds(self.settings["longest_wait"])
        self.role, self.has_moved = "driving", False
        self.newest: dict[int, int] = {}
        self.relays: dict[int, tuple[vanemu.Timer, float]] = {}
        self.expiry: vanemu.Timer | None = None
        self.side, self.next_lane_advice_ns = 1, 0
        self.node.status(self.role)
        self.node.set_priority("voice")
        self.node.every(self.period, self.check_own_speed)

    def become(self, role: str) -> None:
        if role != self.role:
            self.role = role
            self.node.status(role)

    def check_own_speed(self) -> None:
        node, pose = self.node, self.node.pose
        self.has_moved = self.has_moved or pose.speed > MOVING_ABOVE
        stopped = self.has_moved and pose.speed < STOPPED_BELOW
        if self.role == "driving" and stopped:
            self.become("stopped")
            node.event("hazard", f"{node.name} has stopped, and warns")
        elif self.role == "stopped" and not stopped:
            self.become("driving")
        if self.role == "stopped":
            node.broadcast(LAYOUT.pack(node.id, 1, node.now_ns,
                                       pose.x, pose.y, pose.heading, 0))

    def on_receive(self, sender: str, payload: bytes) -> None:
        node, pose = self.node, self.node.pose
        alert = Alert(*LAYOUT.unpack(payload))
        dx, dy = alert.x - pose.x, alert.y - pose.y
        cos, sin = math.cos(alert.heading), math.sin(alert.heading)
        behind, aside = dx * cos + dy * sin, dx * sin - dy * cos
        if alert.sent_ns <= self.newest.get(alert.origin, -1):
            timer, mine = self.relays.get(alert.origin, (None, 0))
            if timer and alert.sender_behind >= mine:
                timer.cancel()  # one who is further back has passed it on
            return
        self.newest[alert.origin] = alert.sent_ns
        if not 0 < behind <= self.settings["reach_m"]:
            return
        self.plan_relay(alert, behind)
        if math.cos(pose.heading - alert.heading) > 0.5:
            node.measure("latency_s", (node.now_ns - alert.sent_ns) / 1e9)
            node.measure("hops", alert.hops)
            if self.role != "stopped":
                self.heed(behind, aside)

    def plan_relay(self, alert: Alert, behind: float) -> None:
        gain = (behind - alert.sender_behind) / self.settings["hop_m"]
        if gain <= 0:
            return
        if alert.origin in self.relays:
            self.relays[alert.origin][0].cancel()
        payload = LAYOUT.pack(*alert._replace(hops=alert.hops + 1,
                                              sender_behind=behind))
        timer = self.node.after(self.longest_wait * (1 - min(gain, 1)),
                                lambda: self.node.broadcast(payload))
        self.relays[alert.origin] = timer, behind

    def heed(self, behind: float, aside: float) -> None:
        node = self.node
        if self.role == "driving":
            node.measure("notice_m", behind)
            self.become("warned")
        if self.expiry:
            self.expiry.cancel()
        self.expiry = node.after(PERIODS_VALID * self.period, self.forget)
        if behind > self.settings["slow_within_m"]:
            return
        self.become("slowing")
        node.advise_speed(self.settings["speed_limit_mps"])
        if abs(aside) >= HALF_LANE:
            node.advise_lane_change(0)
        elif node.now_ns >= self.next_lane_advice_ns:
            node.advise_lane_change(self.side)
            self.side = -self.side
            self.next_lane_advice_ns = node.now_ns + LANE_PATIENCE_NS

    def forget(self) -> None:
        self.become("driving")
        self.node.advise_speed(None)
        self.node.advise_lane_change(0)


if __name__ == "__main__":
    vanemu.run(Hazard)
