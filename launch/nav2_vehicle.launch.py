"""The vehicle side with Nav2: one adapter, beside a Nav2 that is started as usual."""

from pathlib import Path

from ament_index_python.packages import get_package_share_directory
from launch import LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, OpaqueFunction
from launch.conditions import IfCondition
from launch.events.process import ProcessExited
from launch.substitutions import LaunchConfiguration
from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

PACKAGE = "assisted_planner"
DEFAULTS = Path(get_package_share_directory(PACKAGE)) / "config" / "nav2_adapter.yaml"

ARGUMENTS = [
    ("vehicle", "convoy", "The vehicle's name in the planner."),
    ("nav2_namespace", "", "Nav2's namespace, or / for none. Empty: the vehicle's name."),
    ("repair_service", "", "The robot's RepairRoad service. Empty: as in the parameter file."),
    ("adapter_params_file", str(DEFAULTS), "The adapter's parameters."),
    ("plan_topic", "assisted_plan", "As the planner's. Nav2 has a topic named plan."),
    ("namespace", "", "The planner's namespace."),
    ("use_sim_time", "false", "Take the time from /clock."),
]


def fail_with_it(event: ProcessExited, context: LaunchContext) -> None:
    if event.returncode and not context.is_shutdown:
        raise RuntimeError(f"{event.process_name} has ended with status {event.returncode}")


def adapter(context: LaunchContext) -> list[Node]:
    given = {name: LaunchConfiguration(name).perform(context) for name, _, _ in ARGUMENTS}
    params_file = Path(given["adapter_params_file"]).expanduser()
    if not params_file.is_file():
        raise FileNotFoundError(f"adapter_params_file: {params_file} does not exist")
    vehicle, nav2 = given["vehicle"], given["nav2_namespace"]
    # Typed, or a vehicle named "on" would be read as a boolean.
    texts = ["vehicle", "nav2_namespace", "repair_service", "plan_topic"]
    parameters = {name: ParameterValue(given[name], value_type=str) for name in texts if given[name]}
    clock = {"use_sim_time": IfCondition(given["use_sim_time"]).evaluate(context)}
    topics = ["odom", "tf", "tf_static"] if nav2 else []
    return [
        Node(
            package=PACKAGE,
            executable="nav2_adapter",
            name=f"{vehicle}_nav2_adapter",
            namespace=given["namespace"],
            parameters=[params_file, parameters, clock],
            remappings=[(f"{vehicle}/{topic}", f"{nav2.rstrip('/')}/{topic}") for topic in topics],
            output="screen",
            on_exit=fail_with_it,
        )
    ]


def generate_launch_description() -> LaunchDescription:
    declared = [
        DeclareLaunchArgument(name, default_value=value, description=text) for name, value, text in ARGUMENTS
    ]
    return LaunchDescription([*declared, OpaqueFunction(function=adapter)])
