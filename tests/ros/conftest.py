"""Fixtures for the tests of the running nodes. The helpers are in harness.py."""

import os
from pathlib import Path

import pytest
import rclpy
from harness import Ros
from virtual_fleet import Shop


@pytest.fixture(scope="session")
def rclpy_context():
    rclpy.init()
    yield
    rclpy.shutdown()


@pytest.fixture
def ros(rclpy_context, tmp_path):
    """An rclpy node in a namespace of its own. Nodes that it starts end with the test."""
    with Ros(tmp_path) as harness:
        yield harness


@pytest.fixture
def virtual_vehicles():
    """./run installs them and their broker. rosdep cannot, so `colcon test` goes without."""
    if not any(
        Path(folder, "vda-5050-lib").is_dir() for folder in os.environ.get("NODE_PATH", "").split(":")
    ):
        pytest.skip("the virtual VDA 5050 vehicles are not installed; use ./run ros-test")


@pytest.fixture
def shop(virtual_vehicles, tmp_path):
    """The example press shop, with nothing started yet."""
    with Shop(tmp_path) as running:
        yield running
        for name in running.processes.keys() & {"assisted_planner", "vda5050_adapter"}:
            print(f"--- {name}\n{running.log(name)[-5000:]}")
