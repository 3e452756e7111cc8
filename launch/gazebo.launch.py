"""A scenario's mission in Gazebo Harmonic. Takes the arguments of mission.launch.py too."""

import shlex
import shutil
import tempfile
from pathlib import Path

from ament_index_python.packages import get_package_prefix, get_package_share_path
from assisted_planner_launch import MISSION_ARGUMENTS, Given, describe, include, node, typed, world
from launch import Action, LaunchDescription
from launch.actions import IncludeLaunchDescription, RegisterEventHandler
from launch.event_handlers import OnShutdown
from launch_ros.actions import Node

ARGUMENTS = [*MISSION_ARGUMENTS, ("gui", "true", "Open Gazebo's window.")]


def gazebo(given: Given) -> list[Action]:
    # All that can fail comes before the first node: an exception would leave that running.
    gz_sim = get_package_share_path("ros_gz_sim") / "launch" / "gz_sim.launch.py"
    get_package_prefix("ros_gz_bridge")
    scenario = given.path("scenario")
    server_only = [] if given.flag("gui") else ["-s"]
    sdf, bridged = world(scenario), world(scenario, "--bridge")
    folder = Path(tempfile.mkdtemp(prefix="assisted_planner_"))
    world_file, bridge_file = folder / "world.sdf", folder / "bridge.yaml"
    world_file.write_bytes(sdf)
    bridge_file.write_bytes(bridged)
    # gz_sim.launch.py hands gz_args to a shell.
    arguments = {"gz_args": shlex.join(["-r", *server_only, str(world_file)]), "on_exit_shutdown": "true"}
    return [
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: shutil.rmtree(folder, ignore_errors=True))),
        include("mission.launch.py"),
        IncludeLaunchDescription(str(gz_sim), launch_arguments=arguments.items()),
        Node(
            package="ros_gz_bridge",
            executable="parameter_bridge",
            namespace=given["namespace"],
            parameters=[{"config_file": str(bridge_file)}],
            output="screen",
        ),
        node("gazebo_obstacles", given, {"scenario": typed(scenario)}),
    ]


def generate_launch_description() -> LaunchDescription:
    return describe(ARGUMENTS, gazebo)
