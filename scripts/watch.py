"""Runs a demo at a watchable pace, with the console, until it is interrupted."""

import argparse
import math
import os
import socket
import sys
import time
from pathlib import Path
from typing import Any

import yaml
from assisted_planner.msg import MissionList, MissionStatus
from assisted_planner.srv import PlanAssisted
from nodes import LATCHED, NARROW_AISLES, ROOT, WAREHOUSE, Failure, Nodes, exit_status

REAL_TIME_FACTOR = 2.0
# Real seconds that a convoy stays at either end of its way.
PAUSE = 3.0


def start_missions(nodes: Nodes, scenario: Path) -> None:
    """The planner, the simulator, a follower for each vehicle, and the scenario's missions."""
    nodes.start("simulator_node", "simulator", scenario=str(scenario), real_time_factor=REAL_TIME_FACTOR)
    nodes.start_site(scenario)
    nodes.start("scenario_runner", "scenario_runner", use_sim_time=True, scenario=str(scenario))


class Shuttle:
    """Sends each convoy to and fro between its start and its goal, until an operator takes it over."""

    def __init__(self, nodes: Nodes, scenario: Path) -> None:
        content = yaml.safe_load(scenario.read_text())
        self.other_end: dict[tuple[str, str], str] = {}
        for convoy in content.get("convoys") or [content["convoy"]]:
            name, start, goal = convoy.get("name", "convoy"), convoy["start"], convoy["goal"]
            self.other_end |= {(name, start): goal, (name, goal): start}
        self.lists = nodes.collect(MissionList, "missions", LATCHED)
        self.client = nodes.node.create_client(PlanAssisted, "plan_assisted")
        self.due: dict[str, float] = {}

    def missions(self) -> list[Any]:
        """Each convoy's newest."""
        del self.lists[:-1]
        return list({it.convoy: it for listed in self.lists for it in listed.missions}.values())

    def step(self) -> None:
        for mission in self.missions():
            goal = self.other_end.get((mission.convoy, mission.goal))
            if mission.state != MissionStatus.ARRIVED or goal is None:
                self.due.pop(mission.convoy, None)
            elif time.monotonic() > self.due.setdefault(mission.convoy, time.monotonic() + PAUSE):
                # After a refusal, such as for a closed road, it is asked for again.
                del self.due[mission.convoy]
                self.client.call_async(PlanAssisted.Request(convoy=mission.convoy, goal=goal))


def watch(scenario: Path, folder: Path) -> None:
    if "CONSOLE_SOCKET" not in os.environ:
        raise Failure("start --watch through ./run, which opens the console's port")
    with socket.socket(fileno=int(os.environ["CONSOLE_SOCKET"])) as listener, Nodes(folder) as nodes:
        # The nodes inherit it, and the console listens on it.
        os.dup2(listener.fileno(), 0)
        nodes.start("console_node", "console", address="stdin")
        start_missions(nodes, scenario)
        shuttle = Shuttle(nodes, scenario)
        nodes.wait("mission", shuttle.missions)
        print(f"Open http://127.0.0.1:{listener.getsockname()[1]} in your browser.")
        print("Click a lane ahead of a convoy and report a spill, to see a service vehicle come.")
        print("The convoys go to and fro until you cancel them or send them elsewhere. Ctrl-C ends.")
        nodes.wait("interruption", shuttle.step, math.inf)


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run demo", description=__doc__)
    parser.add_argument("demo", nargs="?", choices=["fleet"], help="several convoys in narrow aisles")
    parser.add_argument("--watch", action="store_true", required=True)
    parser.add_argument("--output", type=Path, default=ROOT / ".work" / "demo", help="for the logs")
    arguments = parser.parse_args()
    scenario = NARROW_AISLES if arguments.demo else WAREHOUSE
    return exit_status(lambda: watch(scenario, arguments.output.resolve()))


if __name__ == "__main__":
    sys.exit(main())
