"""Runs the package's nodes without `launch`, which the ROS 2 wheels lack, and watches a mission."""

import io
import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, Self

import rclpy
from assisted_planner.msg import AssistedPlan, ImpedimentList, MissionList, MissionStatus, VehicleProgress
from builtin_interfaces.msg import Time
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile

ROOT = Path(__file__).resolve().parents[1]
WAREHOUSE = ROOT / "examples" / "warehouse.yaml"
NARROW_AISLES = ROOT / "examples" / "narrow_aisles.yaml"
VEHICLES = ["convoy", "sweeper"]
LATCHED = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)


class Failure(Exception):
    """A node has died, or something did not happen in time."""


def exit_status(demo: Callable[[], None]) -> int:
    # Or a pipe would show nothing until the end.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(line_buffering=True)
    try:
        demo()
    except (Failure, OSError) as failure:
        print(f"The demo failed: {failure}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def seconds(stamp: Time) -> float:
    return stamp.sec + stamp.nanosec / 1e9


def installed(path: str) -> Path:
    prefixes = map(Path, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    for file in (prefix / path for prefix in prefixes):
        if file.exists():
            return file
    raise Failure(f"{path} is not installed; start this through ./run")


class Nodes:
    """Node processes, each with a log in `folder`, and an rclpy node to talk to them."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self.folder = folder
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        self.context = rclpy.Context()
        self.context.init()
        self.node = rclpy.create_node("observer", context=self.context)
        self.executor = SingleThreadedExecutor(context=self.context)
        self.executor.add_node(self.node)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for name in list(self.processes):
            self.stop(name)
        self.executor.shutdown()
        self.node.destroy_node()
        self.context.try_shutdown()

    def start(self, executable: str, name: str, *files: Path, **parameters: object) -> None:
        command = [
            str(installed(f"lib/assisted_planner/{executable}")),
            "--ros-args",
            "-r",
            f"__node:={name}",
        ]
        for file in files:
            command += ["--params-file", str(file)]
        for key, value in parameters.items():
            command += ["-p", f"{key}:={json.dumps(value, ensure_ascii=False)}"]
        with (self.folder / f"{name}.log").open("w") as log:
            self.processes[name] = subprocess.Popen(command, stdout=log, stderr=log)

    def start_site(self, scenario: Path) -> list[str]:
        """The planner, the map and the followers, on simulated time. Returns the convoys."""
        command = [str(installed("bin/assisted-planner")), "world", "--planner", str(scenario)]
        fleet = json.loads(subprocess.check_output(command))["/**/assisted_planner"]["ros__parameters"]
        names = fleet["convoys"] + fleet.get("service_vehicles", [])
        # In single file the planner keeps the vehicles apart.
        peers = {} if "traffic" in fleet else {"peers": names}
        self.start("planner_node", "assisted_planner", use_sim_time=True, state_file="none", **fleet)
        self.start("map_publisher", "map_publisher", map=str(scenario))
        limits = ROOT / "config" / "follower.yaml"
        for name in names:
            self.start("follower_node", name, limits, use_sim_time=True, vehicle=name, **peers)
        return list(fleet["convoys"])

    def stop(self, name: str, how: signal.Signals = signal.SIGINT) -> int:
        process = self.processes.pop(name)
        process.send_signal(how)
        try:
            return process.wait(timeout=20)
        except subprocess.TimeoutExpired:
            process.kill()
            return process.wait()

    def log(self, name: str) -> str:
        return (self.folder / f"{name}.log").read_text()

    def wait(self, what: str, condition: Callable[[], object], timeout: float = 60) -> None:
        deadline = time.monotonic() + timeout
        while not condition():
            for name, process in self.processes.items():
                if process.poll():
                    raise Failure(f"{name} ended with status {process.returncode}:\n{self.log(name)}")
            if time.monotonic() > deadline:
                raise Failure(f"no {what} within {timeout:.0f} s; the nodes' logs are in {self.folder}")
            self.executor.spin_once(timeout_sec=0.02)

    def collect(self, message_type: type, topic: str, qos: QoSProfile | int = 1000) -> list[Any]:
        """A list that grows by each message on the topic."""
        messages: list[Any] = []
        self.node.create_subscription(message_type, topic, messages.append, qos)
        return messages


class Mission:
    """All that is published about one mission."""

    def __init__(self, nodes: Nodes) -> None:
        self.plans = nodes.collect(AssistedPlan, "plan", LATCHED)
        self.lists = nodes.collect(ImpedimentList, "active_impediments", LATCHED)
        self.statuses = nodes.collect(MissionList, "missions", LATCHED)
        self.progress = {name: nodes.collect(VehicleProgress, f"{name}/progress") for name in VEHICLES}

    def arrival(self) -> float | None:
        """When the convoy arrived, once it has."""
        missions = self.statuses[-1].missions if self.statuses else []
        arrived = (m for m in missions if m.state == MissionStatus.ARRIVED)
        return next((seconds(mission.expected_arrival) for mission in arrived), None)
