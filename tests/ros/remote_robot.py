"""What runs on the hosts of test_partition.py.

remote_robot.py FOLDER NAMESPACE NAME X   a follower, on a robot that prints where it truly is
remote_robot.py FOLDER NAMESPACE          the planner and both missions; prints the leader's stretches
"""

import math
import sys
import time
from pathlib import Path

import rclpy
from assisted_planner.msg import Edge, RoadGraph, VehicleList, VehiclePlan, Vertex
from geometry_msgs.msg import Twist
from harness import LATCHED_LOG, Ros
from nav_msgs.msg import Odometry
from planner import Planner

LENGTH = 14
# One follows the other down a corridor, with a vertex each metre.
GOALS = {"leader": LENGTH, "trailer": LENGTH - 1}
PERIOD = 0.05


def plan(ros):
    vertices = [Vertex(id=f"v{x}", x=float(x)) for x in range(LENGTH + 1)]
    edges = [Edge(from_id=f"v{x}", to_id=f"v{x + 1}") for x in range(LENGTH)]
    parameters = {
        "convoys": list(GOALS),
        "pose_timeout": 5,
        "late_tolerance": 5,
        "release_ahead": 2,
        "convoy_speed": 0.8,
    }
    planner = Planner(ros, RoadGraph(vertices=vertices, edges=edges), traffic="single_file", **parameters)

    def tell(stretch):
        print("released", *(waypoint.vertex for waypoint in stretch.waypoints), flush=True)

    ros.node.create_subscription(VehiclePlan, "leader/plan", tell, LATCHED_LOG)
    lists = ros.collect(VehicleList, "vehicles")
    ros.until(lambda: lists and all(it.vertex for it in lists[-1].vehicles), "both vehicles", timeout=180)
    for name, goal in GOALS.items():
        ros.until(lambda n=name, g=goal: not planner.ask(convoy=n, goal=f"v{g}").code, timeout=180)
    ros.until(lambda: lists.clear(), timeout=900)


def drive(ros, name, x):
    ros.start("follower_node", {"vehicle": name, "lane_width": 1.2, "max_speed": 1})
    commands, pose = ros.collect(Twist, f"{name}/cmd_vel", 1), Odometry()
    odometry = ros.node.create_publisher(Odometry, f"{name}/odom", 1)
    pose.header.frame_id, y, yaw, twist = "map", 0.0, 0.0, Twist()
    while True:
        # A robot that is starved of processor time is only slow.
        due = time.monotonic() + PERIOD
        ros.until(lambda due=due: time.monotonic() > due)
        twist = commands[-1] if commands else Twist()
        commands.clear()
        yaw += twist.angular.z * PERIOD
        x, y = x + twist.linear.x * PERIOD * math.cos(yaw), y + twist.linear.x * PERIOD * math.sin(yaw)
        at = pose.pose.pose
        at.position.x, at.position.y = x, y
        at.orientation.z, at.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
        pose.twist.twist = twist
        odometry.publish(pose)
        print("at", time.monotonic(), x, flush=True)


def main(folder, namespace, name=None, x=0):
    rclpy.init()
    with Ros(Path(folder), namespace) as ros:
        drive(ros, name, float(x)) if name else plan(ros)


if __name__ == "__main__":
    main(*sys.argv[1:])
