"""The example press shop, with what the tests need to disturb it."""

import math
import subprocess

from press_shop import PLACES, STARTS, PressShop


class Shop(PressShop):
    def __init__(self, folder):
        super().__init__(folder, pace=3)
        self.starts, self.adapter_parameters = dict(STARTS), {}

    def open(self, names=STARTS, **planner):
        self.start_broker()
        for name in names:
            self.start_vehicle(name, PLACES[self.starts[name]])
        self.start_adapter(**self.adapter_parameters)
        self.start_planner(**planner)
        self.start_map()
        self.await_vehicles(list(names))

    def switch(self, vehicle, fault):
        """Such as "manual on"."""
        before = len(self.events(vehicle, "switched"))
        self.processes[vehicle].stdin.write(f"{fault}\n".encode())
        self.processes[vehicle].stdin.flush()
        self.wait(f"switch to {fault}", lambda: len(self.events(vehicle, "switched")) > before)

    def messages(self, vehicle, topic):
        return [event["message"] for event in self.events(vehicle, "topic") if event["topic"] == topic]

    def await_condition(self, vehicle, state, words=""):
        def holds():
            return self.status(vehicle).condition == state and words in self.status(vehicle).message

        self.wait(f"condition {state} of {vehicle} with {words!r}", holds)

    def await_move(self, vehicle, metres):
        start = self.place(vehicle)
        self.wait(f"move of {vehicle}", lambda: math.dist(self.place(vehicle), start) >= metres)

    def await_log(self, name, words):
        self.wait(f"{words!r} from {name}", lambda: words in self.log(name))

    def publish(self, topic, payload):
        command = [
            "mosquitto_pub",
            "-h",
            "127.0.0.1",
            "-p",
            str(self.port),
            "-q",
            "1",
            "-r",
            "-s",
            "-t",
            topic,
        ]
        subprocess.run(command, input=payload, check=True, timeout=60)
