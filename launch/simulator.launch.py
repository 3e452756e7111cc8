"""A scenario's mission in the built-in simulator. Takes the arguments of mission.launch.py too."""

from ament_index_python.packages import get_package_share_path
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription, Shutdown
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue


def generate_launch_description() -> LaunchDescription:
    share = get_package_share_path("assisted_planner")
    arguments = [
        ("real_time_factor", "10", "Simulated seconds per real second, at most."),
        ("picture", "", "An SVG file to write on exit."),
        ("simulator_params_file", str(share / "config" / "simulator.yaml"), "Impediments to drop."),
    ]
    types = {"scenario": str, "picture": str, "real_time_factor": float}
    parameters = {name: ParameterValue(LaunchConfiguration(name), value_type=t) for name, t in types.items()}
    return LaunchDescription(
        [
            *(DeclareLaunchArgument(name, default_value=v, description=text) for name, v, text in arguments),
            IncludeLaunchDescription(str(share / "launch" / "mission.launch.py")),
            Node(
                package="assisted_planner",
                executable="simulator_node",
                namespace=LaunchConfiguration("namespace"),
                parameters=[LaunchConfiguration("simulator_params_file"), parameters],
                output="screen",
                on_exit=Shutdown(),
            ),
        ]
    )
