"""Stands in for ros_gz_bridge: carries the topics of its configuration to and from classic_plugin.cc."""

import math
import socket
import time
from dataclasses import dataclass, field

import yaml
from geometry_msgs.msg import Twist
from nav_msgs.msg import Odometry
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

TYPES = {
    ("rosgraph_msgs/msg/Clock", "gz.msgs.Clock", "GZ_TO_ROS"): Clock,
    ("nav_msgs/msg/Odometry", "gz.msgs.Odometry", "GZ_TO_ROS"): Odometry,
    ("geometry_msgs/msg/Twist", "gz.msgs.Twist", "ROS_TO_GZ"): Twist,
}
REAL_TIME_FACTOR = 10
# Real seconds that the world waits for a follower, so that a loaded machine only slows it down.
PATIENCE = 2


@dataclass
class Frame:
    """The truth at one moment, from Gazebo."""

    time: float = 0.0
    positions: dict = field(default_factory=dict)
    models: frozenset = frozenset()
    touches: list = field(default_factory=list)


class Bridge:
    def __init__(self, node, executor, folder, configuration):
        self.executor, self.folder = executor, folder
        self.server = socket.socket(socket.AF_UNIX)
        self.server.bind(str(folder / "gazebo.sock"))
        self.server.listen()
        self.server.settimeout(120)
        self.link = None
        self.publishers, self.commands, self.answered = {}, {}, set()
        self.last_step = 0.0
        for entry in yaml.safe_load(configuration):
            kind = TYPES[entry["ros_type_name"], entry["gz_type_name"], entry["direction"]]
            ros, gz = entry["ros_topic_name"], entry["gz_topic_name"]
            if kind is Twist:
                node.create_subscription(Twist, ros, lambda twist, gz=gz: self.hear(gz, twist), 1)
            else:
                self.publishers[gz] = node.create_publisher(kind, ros, 10)

    def hear(self, topic, twist):
        self.commands[topic] = twist
        self.answered.add(topic)

    def step(self, overrides=None):
        """Lets the world run for one period. `overrides` replaces commands, by Gazebo topic."""
        if self.link is None:
            connection = self.server.accept()[0]
            connection.settimeout(120)
            self.link = connection.makefile("rw")
            connection.close()
        frame = self.publish_frame()
        started = time.monotonic()
        self.answered.clear()
        self.executor.spin_once(timeout_sec=0)
        while time.monotonic() < self.last_step + 0.04 / REAL_TIME_FACTOR or (
            self.answered != self.commands.keys() and time.monotonic() < started + PATIENCE
        ):
            self.executor.spin_once(timeout_sec=0.001)
        self.last_step = time.monotonic()
        for topic, twist in (self.commands | (overrides or {})).items():
            self.link.write(f"twist {topic} {twist.linear.x} {twist.angular.z}\n")
        for request in sorted(self.folder.glob("*.request")):
            self.link.write(request.read_text())
            request.unlink()
        self.link.write("go\n")
        self.link.flush()
        return frame

    def publish_frame(self):
        frame, odometry = Frame(), {}
        while not frame.time:
            line = self.link.readline()
            if not line:
                raise ConnectionError("Gazebo has ended")
            verb, *words = line.split()
            if verb == "odometry":
                odometry[words[0]] = (words[1], *map(float, words[2:]))
            elif verb == "models":
                frame.models = frozenset(words)
            elif verb == "touch":
                frame.touches.append(words)
            else:
                frame.time = float(words[0])
        stamp = Time(nanoseconds=round(frame.time * 1e9)).to_msg()
        self.publishers["/clock"].publish(Clock(clock=stamp))
        for topic, (frame_id, x, y, yaw, speed) in odometry.items():
            message = Odometry()
            message.header.stamp, message.header.frame_id = stamp, frame_id
            pose = message.pose.pose
            pose.position.x, pose.position.y = x, y
            pose.orientation.z, pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
            message.twist.twist.linear.x = speed
            self.publishers[topic].publish(message)
            frame.positions[self.publishers[topic].topic_name.split("/")[-2]] = (x, y)
        return frame

    def close(self):
        """Gazebo ends when its link does."""
        if self.link:
            self.link.close()
        self.server.close()
