"""From a report of progress to the release that it allows, while 100 vehicles report at 10 Hz.

./run ros-test tests/ros/bench_release.py -s

Run as a program, this file is the other 99 vehicles.
"""

import math
import os
import random
import statistics
import sys
import time
from pathlib import Path

import rclpy
from assisted_planner.msg import Edge, VehiclePlan, VehicleProgress, Vertex
from assisted_planner.srv import PlanAssisted
from bench_round_trip import YARDSTICK, timed
from harness import LATCHED, Ros
from nav_msgs.msg import Odometry
from planner import Planner, grid
from rclpy.qos import qos_profile_sensor_data as SENSOR

ROUNDS, TARGET = int(os.environ.get("ROUNDS", "1000")), 20
SIZE, CORRIDOR, SPEED, PERIOD = 40, 60, 1.0, 0.1
CROWD = [f"tug{number}" for number in range(99)]


class Tug:
    """Drives what it is released, and asks for a new goal on arrival."""

    def __init__(self, node, name, goal):
        self.name, self.goal, self.plan, self.reached, self.is_asking = name, goal, None, 0, None
        self.position = [3.0 * int(part) for part in goal.split("_")]
        self.odometry, self.progress = Odometry(), VehicleProgress()
        self.odometry.header.frame_id = "map"
        self.outlets = [
            node.create_publisher(type(message), f"{name}/{topic}", SENSOR)
            for message, topic in ((self.odometry, "odom"), (self.progress, "progress"))
        ]
        self.plans = node.create_subscription(VehiclePlan, f"{name}/plan", lambda _: None, LATCHED)

    def step(self):
        if taken := self.plans.handle.take_message(VehiclePlan, False):
            last = self.plan.waypoints[self.reached].vertex if self.plan and self.plan.waypoints else None
            self.plan = taken[0]
            self.reached = next((n for n, it in enumerate(self.plan.waypoints) if it.vertex == last), 0)
            self.progress.revision = self.plan.revision
        if self.plan and self.reached + 1 < len(self.plan.waypoints):
            aim = self.plan.waypoints[self.reached + 1].pose.position
            share = min(1, SPEED * PERIOD / max(1e-9, math.dist(self.position, (aim.x, aim.y))))
            self.position = [a + share * (b - a) for a, b in zip(self.position, (aim.x, aim.y), strict=True)]
            self.reached += share == 1
        self.odometry.pose.pose.position.x, self.odometry.pose.pose.position.y = self.position
        self.progress.reached = self.reached
        for outlet, message in zip(self.outlets, (self.odometry, self.progress), strict=True):
            outlet.publish(message)


def crowd(folder, namespace):
    rclpy.init()
    with Ros(Path(folder), namespace) as ros:
        chance, client = random.Random(1), ros.client(PlanAssisted, "plan_assisted")
        places = [vertex.id for vertex in grid(SIZE).vertices]
        tugs = [Tug(ros.node, *pair) for pair in zip(CROWD, chance.sample(places, len(CROWD)), strict=True)]
        due, told = time.monotonic(), time.monotonic()
        for count in range(sys.maxsize):
            tug = tugs[count % len(tugs)]
            tug.step()
            revision = tug.plan.revision if tug.plan else -(count // 3000)
            if (not tug.plan or tug.plan.command == VehiclePlan.STOP) and tug.is_asking != revision:
                tug.goal = chance.choice(sorted(set(places) - {other.goal for other in tugs}))
                client.call_async(PlanAssisted.Request(convoy=tug.name, goal=tug.goal))
                tug.is_asking = revision
            if count % 1000 == 999:
                rate, told = 1000 / len(tugs) / (time.monotonic() - told), time.monotonic()
                print(f"{sum(bool(it.plan) for it in tugs)} have a plan, at {rate:.1f} Hz", flush=True)
            due = max(due + PERIOD / len(tugs), time.monotonic() - PERIOD)
            time.sleep(max(0, due - time.monotonic()))


def test_release(ros):
    graph = grid(SIZE)
    graph.vertices += [Vertex(id=f"c{x}", x=float(x), y=-10.0) for x in range(CORRIDOR + 1)]
    graph.edges += [Edge(from_id=f"c{x}", to_id=f"c{x + 1}") for x in range(CORRIDOR)]
    fleet = {"traffic": "single_file", "convoys": ["probe", *CROWD], "time_limit": 1, "late_tolerance": 5}
    planner = Planner(ros, graph, **fleet)
    ros.run([YARDSTICK, "--ros-args", "-r", f"__ns:={ros.namespace}"])
    others = ros.run([sys.executable, __file__, ros.folder, ros.namespace])
    ros.until(lambda: f"{len(CROWD)} have a plan" in others.log(), "the crowd to drive", timeout=300)
    empty, reports = ros.client(PlanAssisted, "empty"), ros.publisher(VehicleProgress, "probe/progress")
    heard = []
    plans = ros.node.create_subscription(VehiclePlan, "probe/plan", heard.append, LATCHED)

    def answer(future):
        empty.handle.take_response(PlanAssisted.Response)
        empty.remove_pending_request(future)

    def call():
        return timed(
            ros,
            lambda: empty.call_async(PlanAssisted.Request()),
            answer,
            lambda it: it.add_client(empty.handle),
        )

    def report(progress):
        def take(_):
            return plans.handle.take_message(VehiclePlan, False)[0]

        return timed(
            ros, lambda: reports.publish(progress), take, lambda it: it.add_subscription(plans.handle)
        )

    trips, releases, ends = [], [], ["c0", f"c{CORRIDOR}"]
    while len(releases) < ROUNDS:
        mission = planner.plan(convoy="probe", convoy_start=ends[0], goal=ends[1]).mission_id
        ros.until(lambda it=mission: heard and heard[-1].mission_id == it and len(heard[-1].waypoints) > 1)
        plan = heard[-1]
        while plan.waypoints[-1].vertex != ends[1]:
            trips.append(call()[1][0])
            longer, (taken, _) = report(VehicleProgress(revision=plan.revision, reached=1))
            assert longer.waypoints[-2].vertex == plan.waypoints[-1].vertex
            releases.append(taken)
            plan = longer
        reports.publish(VehicleProgress(revision=plan.revision, reached=len(plan.waypoints) - 1))
        ros.until(lambda: heard[-1].command == VehiclePlan.STOP)
        ends.reverse()

    trip, cuts = statistics.median(trips), statistics.quantiles(releases, n=100)
    print(f"\nthe others: {others.log().splitlines()[-1]}")
    print(f"an empty round trip: {trip:.2f} ms; 99% within {statistics.quantiles(trips, n=100)[98]:.2f} ms")
    for share in (50, 90, 99):
        print(
            f"{share}% of releases within {cuts[share - 1]:.2f} ms, {cuts[share - 1] / trip:.1f} round trips"
        )
    assert cuts[98] <= TARGET * trip


if __name__ == "__main__":
    crowd(*sys.argv[1:])
