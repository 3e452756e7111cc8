"""A scenario's missions on simulated time: planner, map, followers and the requests. No simulator."""

import json

from assisted_planner_launch import MISSION_ARGUMENTS, Given, describe, include, node, typed, world
from launch import Action, LaunchDescription

SIMULATED_TIME = {"use_sim_time": True}


def nodes(given: Given) -> list[Action]:
    scenario = given.path("scenario")
    fleet = json.loads(world(scenario, "--planner"))["/**/assisted_planner"]["ros__parameters"]
    names = fleet["convoys"] + fleet.get("service_vehicles", [])
    # In single file the planner keeps the vehicles apart.
    peers = "" if "traffic" in fleet else ",".join(names)
    # A simulation starts afresh, and must not touch the state of a real planner.
    planner = {name: typed(value) for name, value in (fleet | {"state_file": "none"}).items()}
    requests = {"scenario": typed(scenario), "unassisted": given.flag("unassisted")}
    return [
        # First, since a missing parameter file must fail the launch before any node runs.
        *(include("vehicle.launch.py", vehicle=name, peers=peers, use_sim_time="true") for name in names),
        node("planner_node", given, SIMULATED_TIME | planner | given.texts("plan_topic")),
        node("map_publisher", given, SIMULATED_TIME | {"map": typed(scenario)}),
        node("scenario_runner", given, SIMULATED_TIME | requests),
    ]


def generate_launch_description() -> LaunchDescription:
    return describe(MISSION_ARGUMENTS, nodes)
