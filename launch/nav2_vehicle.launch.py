"""The vehicle side with Nav2: one adapter, beside a Nav2 that is started as usual."""

from assisted_planner_launch import PLANNER_NAMESPACE, SHARE, USE_SIM_TIME, Given, describe, node
from launch import Action, LaunchContext, LaunchDescription
from launch.events.process import ProcessExited

ARGUMENTS = [
    ("vehicle", "convoy", "The vehicle's name in the planner."),
    ("nav2_namespace", "", "Nav2's namespace, or / for none. Empty: the vehicle's name."),
    ("repair_service", "", "The robot's RepairRoad service. Empty: as in the parameter file."),
    ("adapter_params_file", str(SHARE / "config" / "nav2_adapter.yaml"), "The adapter's parameters."),
    ("plan_topic", "assisted_plan", "As the planner's. Nav2 has a topic named plan."),
    PLANNER_NAMESPACE,
    USE_SIM_TIME,
]


def fail_with_it(event: ProcessExited, context: LaunchContext) -> None:
    if event.returncode and not context.is_shutdown:
        raise RuntimeError(f"{event.process_name} has ended with status {event.returncode}")


def adapter(given: Given) -> list[Action]:
    vehicle, nav2 = given["vehicle"], given["nav2_namespace"]
    topics = ["odom", "tf", "tf_static"] if nav2 else []
    return [
        node(
            "nav2_adapter",
            given,
            given.file("adapter_params_file"),
            given.clock() | given.texts("vehicle", "nav2_namespace", "repair_service", "plan_topic"),
            name=f"{vehicle}_nav2_adapter",
            remappings=[(f"{vehicle}/{topic}", f"{nav2.rstrip('/')}/{topic}") for topic in topics],
            on_exit=fail_with_it,
        )
    ]


def generate_launch_description() -> LaunchDescription:
    return describe(ARGUMENTS, adapter)
