"""A scenario's mission in the built-in simulator. Takes the arguments of mission.launch.py too."""

from assisted_planner_launch import MISSION_ARGUMENTS, SHARE, Given, describe, include, node, typed
from launch import Action, LaunchDescription
from launch.actions import Shutdown

ARGUMENTS = [
    *MISSION_ARGUMENTS,
    ("real_time_factor", "10", "Simulated seconds per real second, at most."),
    ("picture", "", "An SVG file to write on exit."),
    ("simulator_params_file", str(SHARE / "config" / "simulator.yaml"), "Impediments to drop."),
]


def nodes(given: Given) -> list[Action]:
    parameters = {name: typed(given.path(name)) for name in ["scenario", "picture"]}
    parameters["real_time_factor"] = typed(given.number("real_time_factor"))
    simulator = node(
        "simulator_node", given, given.file("simulator_params_file"), parameters, on_exit=Shutdown()
    )
    return [include("mission.launch.py"), simulator]


def generate_launch_description() -> LaunchDescription:
    return describe(ARGUMENTS, nodes)
