"""The planner for Nav2 robots: planner.launch.py, with our plans kept off Nav2's topic `plan`."""

from pathlib import Path

from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument, IncludeLaunchDescription
from launch.launch_description_sources import PythonLaunchDescriptionSource


def generate_launch_description() -> LaunchDescription:
    planner = PythonLaunchDescriptionSource(str(Path(__file__).with_name("planner.launch.py")))
    return LaunchDescription(
        [
            DeclareLaunchArgument(
                "plan_topic", default_value="assisted_plan", description="As the adapters'."
            ),
            IncludeLaunchDescription(planner),
        ]
    )
