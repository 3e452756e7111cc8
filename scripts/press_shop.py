"""The example press shop, live: mosquitto, virtual VDA 5050 vehicles, the adapter and the planner."""

import itertools
import json
import math
import os
import shutil
import signal
import socket
import subprocess
from pathlib import Path
from typing import Any

import yaml
from assisted_planner.msg import ImpedimentList, MissionList, MissionStatus, VehicleList, VehicleStatus
from assisted_planner.srv import PlanAssisted, ReportImpediment
from nodes import LATCHED, ROOT, Failure, Nodes

LAYOUT = ROOT / "examples" / "press_shop.lif.json"
FLEET = ROOT / "examples" / "press_shop_fleet.yaml"
PLACES: dict[str, tuple[float, float]] = {
    node["nodeId"]: (node["nodePosition"]["x"], node["nodePosition"]["y"])
    for node in json.loads(LAYOUT.read_text())["layouts"][0]["nodes"]
}
STARTS = {"tug_1": "dock", "tug_2": "shipping", "sweeper": "garage"}
GOALS = {"tug_1": "store", "tug_2": "press"}
# Metres between centres: the planner's default.
CLEARANCE = 0.6

Event = dict[str, Any]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def least_distance(tracks: dict[str, list[Event]]) -> float:
    """Between any two vehicles, at any time. Each stays where it was last seen."""
    moves = sorted((e["time"], name, e["x"], e["y"]) for name, track in tracks.items() for e in track)
    places: dict[str, tuple[float, float]] = {}
    least = math.inf
    for _, name, x, y in moves:
        places[name] = (x, y)
        least = min([least, *(math.dist(a, b) for a, b in itertools.combinations(places.values(), 2))])
    return least


class PressShop(Nodes):
    def __init__(self, folder: Path, pace: float) -> None:
        """The vehicles drive `pace` times as fast as the example says."""
        super().__init__(folder)
        example = yaml.safe_load(FLEET.read_text())["assisted_planner"]["ros__parameters"]
        self.speeds = {key: pace * example[key] for key in ("convoy_speed", "service_speed")}
        self.port = free_port()
        self.lists = self.collect(ImpedimentList, "active_impediments", LATCHED)
        self.missions = self.collect(MissionList, "missions", LATCHED)
        self.statuses = self.collect(VehicleList, "vehicles", LATCHED)
        for old in [*folder.glob("*.log"), *folder.glob("*-state.json*")]:
            old.unlink()

    def run(self, name: str, *command: str) -> None:
        with (self.folder / f"{name}.log").open("a") as log:
            self.processes[name] = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=log, stderr=log)

    def start_broker(self, more: str = "") -> None:
        """`more` is further lines for mosquitto's configuration."""
        program = shutil.which("mosquitto", path=os.environ["PATH"] + ":/usr/sbin")
        if not program:
            raise Failure("mosquitto is not installed; start this through ./run")
        settings = self.folder / "mosquitto.conf"
        # As root it would change to a user that a user namespace lacks.
        settings.write_text(
            f"user root\nper_listener_settings true\nset_tcp_nodelay true\n"
            f"listener {self.port} 127.0.0.1\nallow_anonymous true\n{more}"
        )
        self.run("broker", program, "-c", str(settings))

        def listens() -> bool:
            with socket.socket() as probe:
                return probe.connect_ex(("127.0.0.1", self.port)) == 0

        self.wait("broker", listens)

    def start_vehicle(self, name: str, place: tuple[float, float]) -> None:
        speed = self.speeds["convoy_speed" if name in GOALS else "service_speed"]
        identity = {"manufacturer": "virtual", "serialNumber": name, "mapId": "hall"}
        settings = {**identity, "port": self.port, "x": place[0], "y": place[1], "speed": speed}
        self.run(name, "node", str(ROOT / "scripts" / "js" / "virtual_vehicle.cjs"), json.dumps(settings))

    def start_adapter(self, **parameters: object) -> None:
        state = str(self.folder / "adapter-state.json")
        given = {"map": str(LAYOUT), "port": self.port, "state_file": state, **parameters}
        self.start("vda5050_adapter", "vda5050_adapter", FLEET, **given)

    def start_planner(self, **parameters: object) -> None:
        state = str(self.folder / "planner-state.json")
        self.start("planner_node", "assisted_planner", FLEET, state_file=state, **self.speeds, **parameters)

    def start_map(self) -> None:
        self.start("map_publisher", "map_publisher", FLEET, map=str(LAYOUT))

    def kill(self, name: str) -> None:
        self.stop(name, signal.SIGKILL)

    def events(self, vehicle: str, key: str) -> list[Event]:
        """Those of a virtual vehicle's events that have this key, across its restarts."""
        whole_lines = self.log(vehicle).split("\n")[:-1]
        return [json.loads(line) for line in whole_lines if line.startswith("{") and f'"{key}":' in line[:50]]

    def place(self, vehicle: str) -> tuple[float, float]:
        """Where it truly is."""
        last = self.events(vehicle, "x")[-1]
        return last["x"], last["y"]

    def status(self, vehicle: str) -> VehicleStatus:
        listed = self.statuses[-1].vehicles if self.statuses else []
        return next((status for status in listed if status.name == vehicle), VehicleStatus())

    def await_vehicles(self, names: list[str]) -> None:
        def is_ready(name: str) -> bool:
            status = self.status(name)
            return bool(status.located and status.activity == status.IDLE)

        self.wait("word from every vehicle", lambda: all(map(is_ready, names)))

    def call(self, service: type, name: str, request: object) -> Any:
        client = self.node.create_client(service, name)
        self.wait(f"service {name}", client.service_is_ready)
        future = client.call_async(request)
        self.wait(f"answer from {name}", future.done)
        self.node.destroy_client(client)
        answer = future.result()
        if answer.code != answer.OK:
            raise Failure(f"{name} refused: {answer.message}")
        return answer

    def spill(self, seconds: float) -> None:
        """Blocks the only way between the two ends of the shop, until the sweeper has been there."""
        report = ReportImpediment.Request(
            from_id="aisle_1", to_id="aisle_2", blocks_convoy=True, service_delay=seconds, kind="spill"
        )
        self.call(ReportImpediment, "report_impediment", report)

    def send(self, convoy: str, goal: str) -> str:
        """Returns the mission's id."""
        request = PlanAssisted.Request(convoy=convoy, goal=goal)
        return str(self.call(PlanAssisted, "plan_assisted", request).plan.mission_id)

    def have_arrived(self, missions: list[str]) -> bool:
        listed = self.missions[-1].missions if self.missions else []
        return set(missions) <= {it.mission_id for it in listed if it.state == MissionStatus.ARRIVED}

    def judge(self, goals: dict[str, str]) -> float:
        """Checks the vehicles' own records, and returns the least distance between two of them."""
        for name, goal in goals.items():
            if math.dist(self.place(name), PLACES[goal]) > 0.3:
                raise Failure(f"{name} is at {self.place(name)}, not at {goal}")
        repairs = [event["repaired"] for name in STARTS for event in self.events(name, "repaired")]
        if len(repairs) != 1:
            raise Failure(f"expected one repair, but found {repairs}")
        least = least_distance({name: self.events(name, "x") for name in STARTS})
        if least < CLEARANCE:
            raise Failure(f"two vehicles came within {least:.2f} m")
        return least
