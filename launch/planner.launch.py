"""Starts the planner, with a map publisher, the console and RViz if asked."""

from assisted_planner_launch import SHARE, USE_SIM_TIME, Given, describe, end_on_bad_input, node, typed
from launch import Action, LaunchDescription
from launch_ros.actions import Node

ARGUMENTS = [
    ("namespace", "", "Namespace of the nodes and their topics."),
    ("params_file", str(SHARE / "config" / "planner.yaml"), "Parameter file of the nodes."),
    ("map", "", "Map or scenario file to publish on road_graph. Empty: you publish the graph."),
    ("frame", "", "The graph's TF frame, instead of the map file's."),
    ("plan_topic", "", "The last part of plan and <vehicle>/plan, instead of the parameter file's."),
    USE_SIM_TIME,
    ("console", "false", "Also serve the operator's page, by default at http://127.0.0.1:8750."),
    ("rviz", "false", "Also start RViz, showing the planner's markers."),
]


def rviz(given: Given) -> Node:
    return Node(
        package="rviz2",
        executable="rviz2",
        namespace=given["namespace"],
        arguments=["-d", str(SHARE / "config" / "planner.rviz")],
        parameters=[given.clock()],
    )


def nodes(given: Given) -> list[Action]:
    params_file, clock = given.file("params_file"), given.clock()
    # First: if RViz is not installed, launch fails without stopping what it has started.
    actions = [rviz(given)] if given.flag("rviz") else []
    topic = given.texts("plan_topic")
    actions.append(node("planner_node", given, params_file, clock | topic, on_exit=end_on_bad_input))
    if given["map"]:
        site = {"map": typed(given.file("map"))} | given.texts("frame")
        actions.append(node("map_publisher", given, params_file, clock | site, on_exit=end_on_bad_input))
    if given.flag("console"):
        # It shows the planner's time, and needs no clock. The fleet goes on even if it fails.
        actions.append(node("console_node", given, params_file))
    return actions


def generate_launch_description() -> LaunchDescription:
    return describe(ARGUMENTS, nodes)
