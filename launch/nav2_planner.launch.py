"""The planner for Nav2 robots: planner.launch.py, with our plans kept off Nav2's topic `plan`."""

from assisted_planner_launch import include
from launch import LaunchDescription
from launch.actions import DeclareLaunchArgument


def generate_launch_description() -> LaunchDescription:
    topic = DeclareLaunchArgument(
        "plan_topic", default_value="assisted_plan", description="As the adapters'."
    )
    return LaunchDescription([topic, include("planner.launch.py")])
