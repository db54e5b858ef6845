"""Uses each call of the helper, among three cars 100 m apart, and asserts what must come of it."""
# flake8: noqa: E501
import vanemu

print("printing is harmless", flush=True)


class Everything(vanemu.Agent):
    measures = ["never"]

    def __init__(self):
        self.log = []

    def on_start(self):
        node = self.node
        assert self.settings == {"wait": "1m0.5s"} and vanemu.seconds(self.settings["wait"]) == 60.5
        assert (node.id, node.pose, node.body.kind) == (int(node.name), (100 * (node.id - 1), 0, 0, 0), "car")
        assert node.map()["buildings"] == [[[[150, -5], [160, -5], [160, 5]]]] and node.way() is None
        node.measure("draw", node.random.random())
        node.measure("seen", len(node.look(500)))
        node.status("member", leader="1", view={"2", "1"}, light="green")
        node.rounds(1, lambda r: self.log.append(("send", r)), lambda r: self.log.append(("end", r, node.now_ns)))
        node.after(0.5, lambda: doomed.cancel())
        doomed = node.after(0.5, lambda: self.log.append("cancelled in the same line"))
        ticks = node.every(0.1, lambda: node.measure("ticks", 1))
        node.after(1, ticks.cancel)
        if node.name == "1":
            assert [seen.pose.x for seen in node.look(500)] == [100]
            node.after(1.0, lambda: node.unicast("2", b"\x00loud"))
            node.after(1.5, self.whisper)

    def whisper(self):
        self.node.set_tx_power(10)
        self.node.set_rate(3)
        self.node.set_priority("voice")
        self.node.unicast("2", b"soft")
        self.node.advise_speed(5)

    def on_receive(self, sender, payload):
        node = self.node
        assert (sender, node.name) == ("1", "2") and 0 <= node.busy_ratio() < 0.1 and node.send_interval() == 0
        assert node.status_of("program")["view"] == ["1", "2"] and node.status_of("vtl") is None
        if payload == b"\x00loud":
            self.loud = node.rssi_dbm
        else:
            node.measure("drop_db", round(self.loud - node.rssi_dbm, 2))
            node.event("whisper", "heard it")

    def on_stop(self):
        if self.node.name != "3":
            assert self.log == [("send", 0), ("end", 0, 10**9), ("send", 1), ("end", 1, 2 * 10**9)], self.log
        self.node.measure("stops", 1)


vanemu.run(Everything)
