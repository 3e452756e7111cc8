"""What the package's launch files share. It is installed as a Python module."""

import os
import subprocess
from collections.abc import Callable, Sequence
from pathlib import Path

from ament_index_python.packages import get_package_prefix, get_package_share_path
from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, OpaqueFunction
from launch.conditions import IfCondition
from launch.events.process import ProcessExited
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

PACKAGE = "assisted_planner"
SHARE = get_package_share_path(PACKAGE)
# The nodes' exit status.
BAD_INPUT = 2

# A name, a default (None: it must be given) and a description.
Argument = tuple[str, str | None, str]
USE_SIM_TIME: Argument = ("use_sim_time", "false", "Take the time from /clock.")
PLANNER_NAMESPACE: Argument = ("namespace", "", "The planner's namespace.")
MISSION_ARGUMENTS: list[Argument] = [
    ("scenario", str(SHARE / "examples" / "warehouse.yaml"), "A scenario file."),
    ("namespace", "", "For every node."),
    ("unassisted", "false", "Use no service vehicle."),
    ("plan_topic", "plan", "Of <vehicle>/plan."),
]


class Given:
    """The values of the launch arguments."""

    def __init__(self, context: LaunchContext) -> None:
        self.context = context

    def __getitem__(self, name: str) -> str:
        return LaunchConfiguration(name).perform(self.context)

    def flag(self, name: str) -> bool:
        return IfCondition(self[name]).evaluate(self.context)

    def number(self, name: str) -> float:
        try:
            return float(self[name])
        except ValueError:
            raise ValueError(f"{name}: '{self[name]}' is not a number") from None

    def path(self, name: str) -> str:
        """A shell expands no ~ after :=."""
        return os.path.expanduser(self[name])

    def file(self, name: str) -> str:
        """Of a missing parameter file launch_ros only warns, and the node would run with the defaults."""
        path = self.path(name)
        if not os.path.isfile(path):
            fault = "is not a file" if os.path.exists(path) else "does not exist"
            raise FileNotFoundError(f"{name}: '{path}' {fault}")
        return path

    def texts(self, *names: str) -> dict[str, ParameterValue]:
        """As parameters. An empty one is left as the parameter file has it."""
        return {name: typed(self[name]) for name in names if self[name]}

    def clock(self) -> dict[str, bool]:
        return {"use_sim_time": self.flag("use_sim_time")}


def describe(arguments: Sequence[Argument], actions: Callable[[Given], list[Action]]) -> LaunchDescription:
    """Declares the arguments, and starts what `actions` makes of them."""
    declared = [
        DeclareLaunchArgument(name, default_value=value, description=text) for name, value, text in arguments
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=lambda context: actions(Given(context)))])


def node(executable: str, given: Given, *parameters: object, **options: object) -> Node:
    """One of the package's nodes, in the launch's namespace."""
    return Node(
        package=PACKAGE,
        executable=executable,
        namespace=given["namespace"],
        parameters=list(parameters),
        output="screen",
        **options,
    )


def include(name: str, **arguments: str) -> IncludeLaunchDescription:
    return IncludeLaunchDescription(str(SHARE / "launch" / name), launch_arguments=arguments.items())


def typed(value: str | float | list[str]) -> ParameterValue:
    """Or a vehicle named "on" would be read as a boolean."""
    return ParameterValue(value, value_type=list[str] if isinstance(value, list) else type(value))


def end_on_bad_input(event: ProcessExited, _: LaunchContext) -> None:
    """Or what is left running would only look healthy, and the launch would end with status 0."""
    if event.returncode == BAD_INPUT:
        raise RuntimeError(f"{event.process_name} refused its input; its reason is above")


def world(scenario: str, *flags: str) -> bytes:
    """What `assisted-planner world` prints, so that the package's own reader sees the file."""
    program = Path(get_package_prefix(PACKAGE), "bin", "assisted-planner")
    result = subprocess.run([program, "world", *flags, "--", scenario], capture_output=True, check=False)
    if result.returncode != 0:
        raise RuntimeError(result.stderr.decode().strip())
    return result.stdout
