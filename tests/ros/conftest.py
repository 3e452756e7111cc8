"""Fixtures for the tests of the running nodes. The helpers are in harness.py."""

import pytest
import rclpy
from harness import Ros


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
