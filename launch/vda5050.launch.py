"""Starts the adapter that commands VDA 5050 vehicles. Start the planner with the same map."""

from assisted_planner_launch import (
    PLANNER_NAMESPACE,
    USE_SIM_TIME,
    Given,
    describe,
    end_on_bad_input,
    node,
    typed,
)
from launch import Action, LaunchDescription

ARGUMENTS = [
    ("map", None, "The LIF file."),
    ("vda5050_params_file", None, "Your copy of config/vda5050.yaml."),
    PLANNER_NAMESPACE,
    USE_SIM_TIME,
]


def adapter(given: Given) -> list[Action]:
    params_file = given.file("vda5050_params_file")
    parameters = given.clock() | {"map": typed(given.file("map"))}
    return [node("vda5050_adapter", given, params_file, parameters, on_exit=end_on_bad_input)]


def generate_launch_description() -> LaunchDescription:
    return describe(ARGUMENTS, adapter)
