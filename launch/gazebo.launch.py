"""A scenario's mission in Gazebo Harmonic. Takes the arguments of mission.launch.py too."""

import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path

from ament_index_python.packages import get_package_prefix, get_package_share_path
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import (
    DeclareLaunchArgument,
    IncludeLaunchDescription,
    OpaqueFunction,
    RegisterEventHandler,
)
from launch.conditions import IfCondition
from launch.event_handlers import OnShutdown
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

PACKAGE = "assisted_planner"
SHARE = get_package_share_path(PACKAGE)


def generate(file: Path, *arguments: str) -> str:
    """Writes what `assisted-planner world` prints, and returns the file's path."""
    command = [str(Path(get_package_prefix(PACKAGE), "bin", "assisted-planner")), "world", *arguments]
    result = subprocess.run(command, capture_output=True, check=False)
    if result.returncode != 0:
        shutil.rmtree(file.parent)
        raise RuntimeError(result.stderr.decode().strip())
    file.write_bytes(result.stdout)
    return str(file)


def gazebo(context: LaunchContext) -> list[Action]:
    # All that can fail comes before the first node: an exception would leave that running.
    gz_sim = get_package_share_path("ros_gz_sim") / "launch" / "gz_sim.launch.py"
    get_package_prefix("ros_gz_bridge")
    scenario = str(Path(LaunchConfiguration("scenario").perform(context)).expanduser())
    server_only = [] if IfCondition(LaunchConfiguration("gui")).evaluate(context) else ["-s"]
    namespace = LaunchConfiguration("namespace")
    folder = Path(tempfile.mkdtemp(prefix="assisted_planner_"))
    world = generate(folder / "world.sdf", "--", scenario)
    bridge = generate(folder / "bridge.yaml", "--bridge", "--", scenario)
    # gz_sim.launch.py hands gz_args to a shell.
    arguments = {"gz_args": shlex.join(["-r", *server_only, world]), "on_exit_shutdown": "true"}
    return [
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: shutil.rmtree(folder, ignore_errors=True))),
        IncludeLaunchDescription(str(SHARE / "launch" / "mission.launch.py")),
        IncludeLaunchDescription(str(gz_sim), launch_arguments=arguments.items()),
        Node(
            package="ros_gz_bridge",
            executable="parameter_bridge",
            namespace=namespace,
            parameters=[{"config_file": bridge}],
            output="screen",
        ),
        Node(
            package=PACKAGE,
            executable="gazebo_obstacles",
            namespace=namespace,
            parameters=[{"scenario": ParameterValue(scenario, value_type=str)}],
            output="screen",
        ),
    ]


def generate_launch_description() -> LaunchDescription:
    warehouse = str(SHARE / "examples" / "warehouse.yaml")
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "scenario", default_value=warehouse, description="A single-level scenario."
            ),
            DeclareLaunchArgument("gui", default_value="true", description="Open Gazebo's window."),
            OpaqueFunction(function=gazebo),
        ]
    )
