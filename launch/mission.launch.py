"""A scenario's mission on simulated time: planner, map, followers and the request. No simulator."""

import json
import subprocess
from pathlib import Path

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


def vehicle_names(scenario: str) -> list[str]:
    """The convoy, then the service vehicles, as the package's own reader sees the file."""
    command = [str(Path(get_package_prefix(PACKAGE), "bin", "assisted-planner")), "plan", "--json"]
    result = subprocess.run([*command, "--", scenario], capture_output=True, text=True, check=False)
    if result.returncode != 0:
        raise RuntimeError(result.stderr.strip())
    return [vehicle["name"] for vehicle in json.loads(result.stdout)["vehicles"]]


def nodes(context: LaunchContext) -> list[Action]:
    scenario = LaunchConfiguration("scenario").perform(context)
    names = vehicle_names(scenario)
    path = ParameterValue(scenario, value_type=str)
    planner = {
        "convoys": ParameterValue(names[:1], value_type=list[str]),
        "service_vehicles": ParameterValue(names[1:] or [""], value_type=list[str]),
        # A simulation starts afresh, and must not touch the state of a real planner.
        "state_file": "none",
    }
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
        arguments = {"vehicle": name, "peers": ",".join(names), "use_sim_time": "true"}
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
            OpaqueFunction(function=expand_home),
            OpaqueFunction(function=nodes),
        ]
    )
