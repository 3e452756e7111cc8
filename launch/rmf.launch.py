"""Starts the adapter that keeps closures in step with one Open-RMF fleet."""

import re

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

RMF_TOPICS = ["nav_graphs", "lane_states", "lane_closure_requests"]


def adapter(context: LaunchContext) -> list[Node]:
    fleet = LaunchConfiguration("fleet").perform(context)
    rmf = LaunchConfiguration("rmf_namespace").perform(context).strip("/")
    parameters = {
        "fleet": ParameterValue(LaunchConfiguration("fleet"), value_type=str),
        "use_sim_time": ParameterValue(LaunchConfiguration("use_sim_time"), value_type=bool),
    }
    return [
        Node(
            package="assisted_planner",
            executable="rmf_adapter",
            # Each fleet has an adapter, and a state file that is named after it.
            name="rmf_adapter_" + re.sub(r"\W", "_", fleet, flags=re.ASCII),
            namespace=LaunchConfiguration("namespace"),
            parameters=[parameters],
            remappings=[(topic, f"/{rmf}/{topic}" if rmf else f"/{topic}") for topic in RMF_TOPICS],
            output="screen",
        )
    ]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument("fleet", description="The RMF fleet's name."),
            DeclareLaunchArgument("namespace", default_value="", description="The planner's namespace."),
            DeclareLaunchArgument("rmf_namespace", default_value="", description="That of RMF's topics."),
            DeclareLaunchArgument("use_sim_time", default_value="false", description="Use /clock."),
            OpaqueFunction(function=adapter),
        ]
    )
