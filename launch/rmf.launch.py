"""Starts the adapter that keeps closures in step with one Open-RMF fleet."""

import re

from assisted_planner_launch import PLANNER_NAMESPACE, USE_SIM_TIME, Given, describe, end_on_bad_input, node
from launch import Action, LaunchDescription

ARGUMENTS = [
    ("fleet", None, "The RMF fleet's name."),
    PLANNER_NAMESPACE,
    ("rmf_namespace", "", "That of RMF's topics."),
    USE_SIM_TIME,
]
RMF_TOPICS = ["nav_graphs", "lane_states", "lane_closure_requests"]


def adapter(given: Given) -> list[Action]:
    rmf = given["rmf_namespace"].strip("/")
    return [
        node(
            "rmf_adapter",
            given,
            given.clock() | given.texts("fleet"),
            # Each fleet has an adapter, and a state file that is named after it.
            name="rmf_adapter_" + re.sub(r"\W", "_", given["fleet"], flags=re.ASCII),
            remappings=[(topic, f"/{rmf}/{topic}" if rmf else f"/{topic}") for topic in RMF_TOPICS],
            on_exit=end_on_bad_input,
        )
    ]


def generate_launch_description() -> LaunchDescription:
    return describe(ARGUMENTS, adapter)
