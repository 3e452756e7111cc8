"""A scenario's missions on simulated time: planner, map, followers and the requests. No simulator."""

import json
import subprocess
from pathlib import Path
from typing import Any

from ament_index_python.packages import get_package_prefix, get_package_share_path
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    IncludeLaunchDescription,
    OpaqueFunction,
    SetLaunchConfiguration,
)
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

PACKAGE = "assisted_planner"


def planner_parameters(scenario: str) -> dict[str, Any]:
    """The scenario's vehicles and traffic, as the package's own reader sees the file."""
    command = [str(Path(get_package_prefix(PACKAGE), "bin", "assisted-planner")), "world", "--planner"]
    result = subprocess.run([*command, "--", scenario], capture_output=True, text=True, check=False)
    if result.returncode != 0:
        raise RuntimeError(result.stderr.strip())
    return dict(json.loads(result.stdout)["/**"]["ros__parameters"])


def typed(value: str | float | list[str]) -> ParameterValue:
    """Or a vehicle named "on" would be read as a boolean."""
    return ParameterValue(value, value_type=list[str] if isinstance(value, list) else type(value))


def nodes(context: LaunchContext) -> list[Action]:
    scenario = LaunchConfiguration("scenario").perform(context)
    fleet = planner_parameters(scenario)
    names = fleet["convoys"] + fleet.get("service_vehicles", [])
    # In single file the planner keeps the vehicles apart.
    peers = "" if "traffic" in fleet else ",".join(names)
    path = typed(scenario)
    # A simulation starts afresh, and must not touch the state of a real planner.
    planner = {name: typed(value) for name, value in (fleet | {"state_file": "none"}).items()}
    planner["plan_topic"] = typed(LaunchConfiguration("plan_topic").perform(context))
    unassisted = ParameterValue(LaunchConfiguration("unassisted"), value_type=bool)

    def node(executable: str, parameters: dict[str, ParameterValue]) -> Node:
        return Node(
            package=PACKAGE,
            executable=executable,
            namespace=LaunchConfiguration("namespace"),
            parameters=[{"use_sim_time": True, **parameters}],
            output="screen",
        )

    def follower(name: str) -> IncludeLaunchDescription:
        arguments = {"vehicle": name, "peers": peers, "use_sim_time": "true"}
        launch_file = get_package_share_path(PACKAGE) / "launch" / "vehicle.launch.py"
        return IncludeLaunchDescription(str(launch_file), launch_arguments=arguments.items())

    return [
        # First, since a missing parameter file must fail the launch before any node runs.
        *map(follower, names),
        node("planner_node", planner),
        node("map_publisher", {"map": path}),
        node("scenario_runner", {"scenario": path, "unassisted": unassisted}),
    ]


def expand_home(context: LaunchContext) -> list[Action]:
    """A shell expands no ~ after :=."""
    scenario = Path(LaunchConfiguration("scenario").perform(context)).expanduser()
    return [SetLaunchConfiguration("scenario", str(scenario))]


def generate_launch_description() -> LaunchDescription:
    warehouse = get_package_share_path(PACKAGE) / "examples" / "warehouse.yaml"
    return LaunchDescription(
        [
            DeclareLaunchArgument("scenario", default_value=str(warehouse), description="A scenario file."),
            DeclareLaunchArgument("namespace", default_value="", description="For every node."),
            DeclareLaunchArgument("unassisted", default_value="false", description="Use no service vehicle."),
            DeclareLaunchArgument("plan_topic", default_value="plan", description="Of <vehicle>/plan."),
            OpaqueFunction(function=expand_home),
            OpaqueFunction(function=nodes),
        ]
    )
