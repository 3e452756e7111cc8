"""Starts the planner, with a map publisher and RViz if asked."""

from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch.action import Action
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.conditions import IfCondition
from launch.launch_context import LaunchContext
from launch.launch_description import LaunchDescription
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

PACKAGE = "assisted_planner"
CONFIG = Path(get_package_share_directory(PACKAGE)) / "config"

ARGUMENTS = [
    ("namespace", "", "Namespace of the nodes and their topics."),
    ("params_file", str(CONFIG / "planner.yaml"), "Parameter file of the planner and the map publisher."),
    ("map", "", "Map or scenario file to publish on road_graph. Empty: you publish the graph."),
    ("use_sim_time", "false", "Take the time from /clock."),
    ("rviz", "false", "Also start RViz, showing the planner's markers."),
]


def nodes(context: LaunchContext) -> list[Action]:
    given = {name: LaunchConfiguration(name).perform(context) for name, _, _ in ARGUMENTS}
    # A shell expands no ~ after :=, and launch_ros only warns of a file that is missing.
    params_file = Path(given["params_file"]).expanduser()
    if not params_file.is_file():
        raise FileNotFoundError(f"params_file: {params_file} does not exist")
    clock = {"use_sim_time": IfCondition(given["use_sim_time"]).evaluate(context)}
    namespace = given["namespace"]
    actions = [
        Node(
            package=PACKAGE,
            executable="planner_node",
            namespace=namespace,
            parameters=[params_file, clock],
            output="screen",
        )
    ]
    if given["map"]:
        path = ParameterValue(str(Path(given["map"]).expanduser()), value_type=str)
        actions.append(
            Node(
                package=PACKAGE,
                executable="map_publisher",
                namespace=namespace,
                parameters=[params_file, clock, {"map": path}],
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
