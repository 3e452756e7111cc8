"""Starts the planner, with a map publisher, the console and RViz if asked."""

from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch.action import Action
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.conditions import IfCondition
from launch.events.process import ProcessExited
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

PACKAGE = "assisted_planner"
CONFIG = Path(get_package_share_directory(PACKAGE)) / "config"
BAD_INPUT = 2

ARGUMENTS = [
    ("namespace", "", "Namespace of the nodes and their topics."),
    ("params_file", str(CONFIG / "planner.yaml"), "Parameter file of the nodes."),
    ("map", "", "Map or scenario file to publish on road_graph. Empty: you publish the graph."),
    ("frame", "", "The graph's TF frame, instead of the map file's."),
    ("plan_topic", "", "The last part of plan and <vehicle>/plan, instead of the parameter file's."),
    ("use_sim_time", "false", "Take the time from /clock."),
    ("console", "false", "Also serve the operator's page, by default at http://127.0.0.1:8750."),
    ("rviz", "false", "Also start RViz, showing the planner's markers."),
]


def end_on_bad_input(event: ProcessExited, _: LaunchContext) -> None:
    """Without its map, or with a parameter refused, what is left running would only look healthy."""
    if event.returncode == BAD_INPUT:
        raise RuntimeError(f"{event.process_name} refused its input; its reason is above")


def nodes(context: LaunchContext) -> list[Action]:
    given = {name: LaunchConfiguration(name).perform(context) for name, _, _ in ARGUMENTS}
    # A shell expands no ~ after :=, and launch_ros only warns of a file that is missing.
    params_file = Path(given["params_file"]).expanduser()
    if not params_file.is_file():
        raise FileNotFoundError(f"params_file: {params_file} does not exist")
    clock = {"use_sim_time": IfCondition(given["use_sim_time"]).evaluate(context)}
    namespace = given["namespace"]

    def if_given(name: str) -> dict[str, ParameterValue]:
        return {name: ParameterValue(given[name], value_type=str)} if given[name] else {}

    actions = [
        Node(
            package=PACKAGE,
            executable="planner_node",
            namespace=namespace,
            parameters=[params_file, clock | if_given("plan_topic")],
            output="screen",
            on_exit=end_on_bad_input,
        )
    ]
    if given["map"]:
        map_file = Path(given["map"]).expanduser()
        if not map_file.exists():
            raise FileNotFoundError(f"map: {map_file} does not exist")
        path = ParameterValue(str(map_file), value_type=str)
        actions.append(
            Node(
                package=PACKAGE,
                executable="map_publisher",
                namespace=namespace,
                parameters=[params_file, clock, {"map": path} | if_given("frame")],
                output="screen",
                on_exit=end_on_bad_input,
            )
        )
    if IfCondition(given["console"]).evaluate(context):
        # It shows the planner's time, and needs no clock. The fleet goes on even if it fails.
        actions.append(
            Node(
                package=PACKAGE,
                executable="console_node",
                namespace=namespace,
                parameters=[params_file],
                output="screen",
            )
        )
    if IfCondition(given["rviz"]).evaluate(context):
        arguments = ["-d", str(CONFIG / "planner.rviz")]
        # First: if RViz is not installed, launch fails without stopping what it has started.
        actions.insert(
            0,
            Node(
                package="rviz2",
                executable="rviz2",
                namespace=namespace,
                arguments=arguments,
                parameters=[clock],
            ),
        )
    return actions


def generate_launch_description() -> LaunchDescription:
    declared = [
        DeclareLaunchArgument(name, default_value=value, description=text) for name, value, text in ARGUMENTS
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=nodes)])
