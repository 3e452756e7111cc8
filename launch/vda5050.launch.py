"""Starts the adapter that commands VDA 5050 vehicles. Start the planner with the same map."""

from pathlib import Path

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue


def adapter(context: LaunchContext) -> list[Node]:
    params_file = Path(LaunchConfiguration("vda5050_params_file").perform(context)).expanduser()
    if not params_file.is_file():
        raise FileNotFoundError(f"vda5050_params_file: {params_file} does not exist")
    parameters = {
        "map": ParameterValue(LaunchConfiguration("map"), value_type=str),
        "use_sim_time": ParameterValue(LaunchConfiguration("use_sim_time"), value_type=bool),
    }
    return [
        Node(
            package="assisted_planner",
            executable="vda5050_adapter",
            namespace=LaunchConfiguration("namespace"),
            parameters=[params_file, parameters],
            output="screen",
        )
    ]


def generate_launch_description() -> LaunchDescription:
    return LaunchDescription(
        [
            DeclareLaunchArgument("map", description="The LIF file."),
            DeclareLaunchArgument("vda5050_params_file", description="Your copy of config/vda5050.yaml."),
            DeclareLaunchArgument("namespace", default_value="", description="The planner's namespace."),
            DeclareLaunchArgument("use_sim_time", default_value="false", description="Use /clock."),
            OpaqueFunction(function=adapter),
        ]
    )
