#!/usr/bin/env python3
"""Compares vanemu with ns-3, and times it. Needs Go, g++, and ns-3.37 (Debian 12: ns3 libns3-dev).

  compare.py speed                 CPU time against ns-3, and at ten times the fleet and the duration
  compare.py agreement [CASE ...]  delivery, load and latency against ns-3; updates ns3.json, which the tests read
  compare.py recorded [CASE ...]   the same against ns3.json as it is, without ns-3
"""
import json
import os
import random
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
RECORD = HERE / "ns3.json"
USER_PRIORITY = {"best-effort": 0, "background": 1, "video": 5, "voice": 6}

# Each case is a row of standing nodes, and changes some of these.
USUAL = dict(count=40, spacing=37, seconds=4, period=0.02, bytes=300, rate=6, priority="best-effort",
             power=20, exponent=2.2, m=1, sensitivity=-92, sink=-1)
CASES = {
    "3 Mb/s": dict(rate=3, period=0.04, seconds=8),
    "4.5 Mb/s, 1000 B": dict(rate=4.5, bytes=1000, period=0.05, seconds=10, m=3),
    "9 Mb/s, 50 B": dict(rate=9, bytes=50, period=0.005, seconds=1),
    "12 Mb/s, m = 0.5": dict(rate=12, m=0.5),
    "18 Mb/s, 1500 B": dict(rate=18, bytes=1500, spacing=23, m=3),
    "24 Mb/s, 100 B": dict(rate=24, bytes=100, spacing=13, period=0.004, seconds=0.8),
    "27 Mb/s, no fading": dict(rate=27, bytes=800, spacing=13, m=0),
    "voice, saturated": dict(priority="voice", period=0.01, seconds=2, m=3),
    "video": dict(priority="video", period=0.016, seconds=3.2),
    "background, queues overflow": dict(priority="background", period=0.005, seconds=2, spacing=23),
    "dense": dict(count=120, spacing=7, period=0.05, seconds=2),
    "short range": dict(count=80, exponent=2.8, spacing=17, period=0.02, seconds=3, m=3),
    "-82 dBm sensitivity": dict(sensitivity=-82, spacing=23, m=0),
    "-101 dBm sensitivity": dict(sensitivity=-101, rate=3, power=10, period=0.04, seconds=8, m=0),
    "unicast": dict(count=12, spacing=50, sink=0, period=0.02, seconds=10),
    "unicast, hidden senders": dict(count=9, spacing=150, sink=4, period=0.01, seconds=10, m=0),
    "unicast, saturated": dict(count=10, spacing=10, sink=0, period=0.004, seconds=5, m=0, rate=12, bytes=1000),
    "unicast, weak link": dict(count=2, spacing=800, sink=0, period=0.02, seconds=60),
}


def run(*command):
    """Returns a command's JSON output, its CPU seconds on one core, and its peak memory in MB."""
    child = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, env=os.environ | {"GOMAXPROCS": "1"})
    output = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        sys.exit(f"{command[0]} failed")
    return json.loads(output), usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024


class Programs:
    def __init__(self, folder):
        self.folder = Path(folder)
        subprocess.run(["go", "build", "-o", self.folder / "vanemu", "./cmd/vanemu"], cwd=HERE.parent.parent, check=True)

    def vanemu(self, settings):
        sets = [word for setting in settings for word in ("--set", setting)]
        return run(self.folder / "vanemu", "run", HERE / "plain.toml", "--json", *sets)

    def ns3(self, case, **more):
        driver = self.folder / "driver"
        if not driver.exists():
            libraries = [f"-lns3-{name}" for name in ("core", "network", "mobility", "propagation", "wifi", "wave")]
            subprocess.run(["g++", "-O2", "-std=c++17", HERE / "driver.cc", "-o", driver, *libraries], check=True)
        case = case | more | {"priority": USER_PRIORITY[case["priority"]], "rate": str(case["rate"]).replace(".", "_")}
        return run(driver, *(f"--{key}={value}" for key, value in case.items()))


def settings_of(case, mobility=None):
    mobility = mobility or [f"mobility.count={case['count']}", f"mobility.spacing_m={case['spacing']}"]
    fading = ["radio.fading.model=nakagami", f"radio.fading.m={case['m']}"] if case["m"] else []
    sink = [f'protocols.beacon.to="{case["sink"] + 1}"'] if case["sink"] >= 0 else []
    return [*mobility, *fading, *sink, f"duration={case['seconds']}s", f"radio.rate_mbps={case['rate']}",
            f"radio.tx_power_dbm={case['power']}", f"radio.sensitivity_dbm={case['sensitivity']}",
            f"radio.path_loss.exponent={case['exponent']}", f"protocols.beacon.bytes={case['bytes']}",
            f"protocols.beacon.period={case['period']}s", f"protocols.beacon.jitter={case['period']}s",
            f"protocols.beacon.priority={case['priority']}"]


def delivery_gap(ours, theirs):
    """The widest gap in any 50 m bin that holds 2000 receptions or, for unicast, in the share of messages."""
    if not theirs["bins"]:
        share = ours["radio"]["unicast"]["delivered"] / ours["protocols"]["beacon"]["generated"]
        return share - theirs["received"] / theirs["generated"]
    pairs = zip(ours["radio"]["by_distance"], theirs["bins"])
    return max((b["delivered"] / b["offered"] - delivered / offered for b, (offered, delivered) in pairs if offered >= 2000), key=abs)


def agreement(programs, names, afresh):
    record = json.loads(RECORD.read_text()) if RECORD.exists() else {}
    print("| Case | Widest gap in delivery | Busy ratio | Frames sent | Mean latency, ms |\n|---|---|---|---|---|")
    for name in names or CASES:
        case = USUAL | CASES[name]
        if afresh:
            record[name] = {"settings": settings_of(case)} | programs.ns3(case)[0]
            RECORD.write_text("{\n" + ",\n".join(f"{json.dumps(n)}: {json.dumps(record[n])}" for n in CASES if n in record) + "\n}\n")
        theirs = record[name]
        ours = programs.vanemu(theirs["settings"])[0]
        radio = ours["radio"]
        print(f"| {name} | {delivery_gap(ours, theirs):+.3f} | {radio['busy_ratio']:.3f} / {theirs['busy_ratio']:.3f} "
              f"| {radio['sent']} / {theirs['sent']} "
              f"| {1000 * radio['latency']['mean_s']:.2f} / {1000 * theirs['latency_s']:.2f} |", flush=True)


def write_highway(path, count):
    """Cars at random on 2 km of six lanes, each at a steady speed, as an ns-2 trace."""
    draw, lines = random.Random(1), []
    for i in range(count):
        lane, x, speed = i % 6, 1000 + 2000 * draw.random(), 25 + 10 * draw.random()
        y, goal = 2 + 4 * lane, x + (1000 if lane < 3 else -1000)
        lines += [f"$node_({i}) set X_ {x:.2f}", f"$node_({i}) set Y_ {y}",
                  f'$ns_ at 0 "$node_({i}) setdest {goal:.2f} {y} {speed:.2f}"']
    path.write_text("\n".join(lines) + "\n")


def typical(programs, settings, repeats):
    runs = [programs.vanemu(settings) for _ in range(repeats)]
    return runs[0][0], statistics.median(r[1] for r in runs), max(r[2] for r in runs)


def speed(programs):
    case, trace = USUAL | dict(count=200, period=0.1, seconds=5), programs.folder / "highway.tcl"
    write_highway(trace, case["count"])
    ours, our_s, _ = typical(programs, settings_of(case, ["mobility.model=trace", f"mobility.file={json.dumps(str(trace))}"]), 9)
    theirs, their_s, _ = programs.ns3(case, trace=trace, measures=0)
    print(f"200 vehicles, 5 s: vanemu {our_s:.3f} s, ns-3 {their_s:.1f} s: {their_s / our_s:.0f} times as fast "
          f"({ours['radio']['delivered']} and {theirs['received']} receptions)", flush=True)
    road = ["mobility.model=highway", "mobility.lanes=3", "mobility.density_per_km=100",
            "radio.path_loss.exponent=2.5", "radio.fading.model=nakagami", "radio.fading.m=3"]
    first = None
    for km, seconds in ((20, 2), (200, 2), (20, 20)):
        _, cpu_s, peak_mb = typical(programs, [*road, f"mobility.length_m={1000 * km}", f"duration={seconds}s"], 3)
        first = first or cpu_s
        print(f"{100 * km} vehicles, {seconds} s: {cpu_s:.2f} s ({cpu_s / first:.1f} times the first), {peak_mb:.0f} MB", flush=True)


def main():
    command, *names = sys.argv[1:] or [""]
    if command not in ("speed", "agreement", "recorded") or not set(names) <= set(CASES):
        sys.exit(__doc__ + "\nCases: " + "; ".join(CASES))
    with tempfile.TemporaryDirectory() as folder:
        programs = Programs(folder)
        if command == "speed":
            speed(programs)
        else:
            agreement(programs, names, afresh=command == "agreement")


if __name__ == "__main__":
    main()
