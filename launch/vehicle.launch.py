"""The vehicle side: one follower, which turns <vehicle>/plan and <vehicle>/odom into commands."""

from assisted_planner_launch import PLANNER_NAMESPACE, SHARE, USE_SIM_TIME, Given, describe, node, typed
from launch import Action, LaunchDescription

ARGUMENTS = [
    ("vehicle", "convoy", "The vehicle's name in the planner."),
    ("peers", "", "The vehicles that it may meet, separated by commas."),
    ("cmd_vel", "", "The topic of the robot's base, instead of <vehicle>/cmd_vel."),
    ("follower_params_file", str(SHARE / "config" / "follower.yaml"), "The follower's limits and size."),
    PLANNER_NAMESPACE,
    ("plan_topic", "plan", "The last part of <vehicle>/plan, as in the planner."),
    USE_SIM_TIME,
]


def follower(given: Given) -> list[Action]:
    vehicle, cmd_vel = given["vehicle"], given["cmd_vel"]
    parameters = given.clock() | given.texts("plan_topic") | {"vehicle": typed(vehicle)}
    if peers := given["peers"].replace(",", " ").split():
        parameters["peers"] = typed(peers)
    return [
        node(
            "follower_node",
            given,
            given.file("follower_params_file"),
            parameters,
            name=f"{vehicle}_follower",
            remappings=[(f"{vehicle}/cmd_vel", cmd_vel)] if cmd_vel else [],
        )
    ]


def generate_launch_description() -> LaunchDescription:
    return describe(ARGUMENTS, follower)
