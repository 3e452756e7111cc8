"""Starts the real nodes and talks to them over DDS, from rclpy."""

import itertools
import json
import os
import signal
import subprocess
import time
from pathlib import Path

import rclpy
from ament_index_python.packages import get_package_prefix
from rclpy.executors import SingleThreadedExecutor
from rclpy.qos import DurabilityPolicy, QoSProfile

ROOT = Path(__file__).resolve().parents[2]
LATCHED = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
LATCHED_LOG = QoSProfile(depth=1000, durability=DurabilityPolicy.TRANSIENT_LOCAL)
DEEP = QoSProfile(depth=10_000)
# Only a failing test waits this long, so it can suit the slowest machine.
PATIENCE = 60.0

_serial = itertools.count()


def executable(name):
    return Path(get_package_prefix("assisted_planner")) / "lib" / "assisted_planner" / name


class Process:
    """A running program, with its output in a file."""

    def __init__(self, command, folder):
        self.log_file = folder / f"output-{next(_serial)}.log"
        environment = {**os.environ, "ROS_HOME": str(folder)}
        with self.log_file.open("w") as log:
            self.popen = subprocess.Popen(command, stdout=log, stderr=log, env=environment)

    def log(self):
        return self.log_file.read_text(errors="replace")

    def wait(self):
        return self.popen.wait(PATIENCE)

    def stop(self, how=signal.SIGINT):
        """Sends a signal and returns the exit status."""
        self.popen.send_signal(how)
        try:
            return self.wait()
        finally:
            self.popen.kill()


class Ros:
    """An rclpy node, and the nodes under test beside it in one namespace."""

    def __init__(self, folder, namespace=None):
        self.folder = folder
        self.executor = SingleThreadedExecutor()
        self.processes = []
        self.node = None
        self.move(namespace)

    def move(self, namespace=None):
        """Starts afresh with a new node, by default in a new namespace."""
        if self.node:
            self.executor.remove_node(self.node)
            self.node.destroy_node()
        self.namespace = namespace or f"/test_{os.getpid()}_{next(_serial)}"
        self.node = rclpy.create_node("tester", namespace=self.namespace, start_parameter_services=False)
        self.executor.add_node(self.node)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.stop()
            print(f"--- {process.popen.args[0]}\n{process.log()[-4000:]}")
        self.executor.shutdown()
        self.node.destroy_node()

    def run(self, command):
        self.processes.append(Process([str(word) for word in command], self.folder))
        return self.processes[-1]

    def start(self, name, parameters=None, arguments=(), prefix=()):
        """Starts one of the package's executables. `arguments` follow --ros-args."""
        command = [*prefix, executable(name), "--ros-args", "-r", f"__ns:={self.namespace}", *arguments]
        for key, value in (parameters or {}).items():
            command += ["-p", f"{key}:={json.dumps(value, default=str, ensure_ascii=False)}"]
        return self.run(command)

    def until(self, condition, what="the condition", timeout=PATIENCE):
        """Spins until `condition()` is true, and returns its value."""
        deadline = time.monotonic() + timeout
        while not (value := condition()):
            assert time.monotonic() < deadline, f"timed out waiting for {what}"
            self.executor.spin_once(timeout_sec=0.02)
        return value

    def collect(self, kind, topic, qos=LATCHED):
        """A list that grows by the topic's messages while the harness spins."""
        messages = []
        self.node.create_subscription(kind, topic, messages.append, qos)
        return messages

    def publisher(self, kind, topic, qos=DEEP, subscribers=1):
        """A publisher, once it has that many subscribers."""
        publisher = self.node.create_publisher(kind, topic, qos)
        self.until(lambda: publisher.get_subscription_count() >= subscribers, f"a subscriber to {topic}")
        return publisher

    def client(self, kind, name):
        client = self.node.create_client(kind, name, qos_profile=DEEP)
        assert client.wait_for_service(PATIENCE), f"{name} did not appear"
        return client

    def call(self, client, request):
        future = client.call_async(request)
        self.until(future.done, f"an answer from {client.srv_name}")
        return future.result()
