"""The vehicle side: one follower, which turns <vehicle>/plan and <vehicle>/odom into commands."""

from pathlib import Path

from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.substitutions import LaunchConfiguration, PathJoinSubstitution
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue
from launch_ros.substitutions import FindPackageShare


def follower(context: LaunchContext) -> list[Node]:
    vehicle = LaunchConfiguration("vehicle").perform(context)
    peers = LaunchConfiguration("peers").perform(context).replace(",", " ").split()
    cmd_vel = LaunchConfiguration("cmd_vel").perform(context)
    params_file = Path(LaunchConfiguration("follower_params_file").perform(context)).expanduser()
    if not params_file.is_file():
        # launch_ros would only warn, and the robot would drive with the default limits.
        raise FileNotFoundError(f"follower_params_file: {params_file} does not exist")
    # Typed, or a vehicle named "on" would be read as a boolean.
    parameters = {
        "vehicle": ParameterValue(vehicle, value_type=str),
        "plan_topic": ParameterValue(LaunchConfiguration("plan_topic"), value_type=str),
        "use_sim_time": ParameterValue(LaunchConfiguration("use_sim_time"), value_type=bool),
    }
    if peers:
        parameters["peers"] = ParameterValue(peers, value_type=list[str])
    return [
        Node(
            package="assisted_planner",
            executable="follower_node",
            name=f"{vehicle}_follower",
            namespace=LaunchConfiguration("namespace"),
            parameters=[params_file, parameters],
            remappings=[(f"{vehicle}/cmd_vel", cmd_vel)] if cmd_vel else [],
            output="screen",
        )
    ]


def generate_launch_description() -> LaunchDescription:
    defaults = PathJoinSubstitution([FindPackageShare("assisted_planner"), "config", "follower.yaml"])
    arguments = [
        ("vehicle", "convoy", "The vehicle's name in the planner."),
        ("peers", "", "The vehicles that it may meet, separated by commas."),
        ("cmd_vel", "", "The topic of the robot's base, instead of <vehicle>/cmd_vel."),
        ("follower_params_file", defaults, "The follower's limits and size."),
        ("namespace", "", "The planner's namespace."),
        ("plan_topic", "plan", "The last part of <vehicle>/plan, as in the planner."),
        ("use_sim_time", "false", "Take the time from /clock."),
    ]
    return LaunchDescription(
        [
            DeclareLaunchArgument(name, default_value=value, description=text)
            for name, value, text in arguments
        ]
        + [OpaqueFunction(function=follower)]
    )
