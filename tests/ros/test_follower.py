"""The follower node. Each test plays the planner, the clock and the robot."""

import math
import signal

import pytest
from assisted_planner.msg import (
    Impediment,
    ImpedimentList,
    ImpedimentReport,
    VehiclePlan,
    VehicleProgress,
    Waypoint,
)
from geometry_msgs.msg import Twist, TwistStamped
from harness import DEEP, LATCHED
from nav_msgs.msg import Odometry
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

STEP = 0.1
PALLET = Impediment(from_id="a", to_id="b", service_delay=2.0, reported=Time(seconds=1).to_msg())


class Robot:
    """Stamped commands show which step they answer, so no test depends on real time."""

    def __init__(self, ros):
        self.ros, self.steps, self.x, self.y, self.yaw, self.frame = ros, 100, 0.0, -0.375, 0.0, "map"
        parameters = {"vehicle": "tug", "stamped": True, "use_sim_time": True, "max_speed": 1}
        self.process = ros.start("follower_node", parameters)
        self.commands = ros.collect(TwistStamped, "tug/cmd_vel", DEEP)
        self.progress = ros.collect(VehicleProgress, "tug/progress", DEEP)
        self.reports = ros.collect(ImpedimentReport, "impediments", DEEP)
        self.plans = ros.publisher(VehiclePlan, "tug/plan", LATCHED)
        self.lists = ros.publisher(ImpedimentList, "active_impediments", LATCHED)
        self.odometry = ros.publisher(Odometry, "tug/odom")
        self.clock = ros.publisher(Clock, "/clock")

    def stamp(self):
        return Time(nanoseconds=self.steps * 100_000_000).to_msg()

    def send(self, revision, command=VehiclePlan.DRIVE, **leg):
        """A plan for the 3 m from a to b, at 0.5 m/s."""
        due = 6.0 + leg.get("repair_time", 0.0)
        goal = Waypoint(vertex="b", arrive=due, depart=due, **leg)
        goal.pose.position.x = 3.0
        plan = VehiclePlan(vehicle="tug", role=VehiclePlan.SERVICE, revision=revision, command=command)
        plan.header.stamp, plan.header.frame_id = self.stamp(), "map"
        plan.waypoints = [Waypoint(vertex="a"), goal] if command == VehiclePlan.DRIVE else []
        self.plans.publish(plan)
        self.ros.until(lambda: f"revision {revision}" in self.process.log(), "the follower to get the plan")

    def list(self, *impediments):
        message = ImpedimentList(impediments=list(impediments))
        message.header.stamp = self.stamp()
        self.lists.publish(message)

    def step(self, sighted=True):
        self.steps += 1
        odometry = Odometry()
        odometry.header.stamp, odometry.header.frame_id = self.stamp(), self.frame
        pose = odometry.pose.pose
        pose.position.x, pose.position.y = self.x, self.y
        pose.orientation.z, pose.orientation.w = math.sin(self.yaw / 2), math.cos(self.yaw / 2)

        def is_answered():
            if self.commands and self.commands[-1].header.stamp == self.stamp():
                return True
            if sighted:
                self.odometry.publish(odometry)
            self.clock.publish(Clock(clock=self.stamp()))
            self.ros.executor.spin_once(timeout_sec=0.02)
            return False

        self.ros.until(is_answered, "a command")
        twist = self.commands[-1].twist
        self.yaw += twist.angular.z * STEP
        self.x += twist.linear.x * STEP * math.cos(self.yaw)
        self.y += twist.linear.x * STEP * math.sin(self.yaw)
        return twist

    def run(self, seconds, sighted=True):
        return [self.step(sighted) for _ in range(round(seconds / STEP))]

    def run_until(self, condition, what):
        self.ros.until(lambda: self.step() and condition(), what)


@pytest.fixture
def robot(ros):
    robot = Robot(ros)
    robot.step()
    return robot


@pytest.fixture
def driving(robot):
    robot.send(2)
    robot.run_until(lambda: robot.x > 0.5, "the robot to move")
    return robot


def test_drives_within_its_limits_and_reports_progress_and_the_repair(robot):
    robot.list(PALLET)
    robot.send(7, repairs=True, repair_time=2.0, impediment=PALLET)
    robot.run_until(lambda: robot.reports and robot.progress[-1].reached == 1, "the end of the leg")
    report = robot.reports[0]
    assert (report.action, report.from_id, report.to_id) == (ImpedimentReport.CLEAR, "a", "b")
    assert {progress.revision for progress in robot.progress} == {7}
    assert max(progress.repair_spent for progress in robot.progress) == pytest.approx(2.0)
    assert max(command.twist.linear.x for command in robot.commands) <= 1.0
    assert robot.x == pytest.approx(3.0, abs=0.2)


def test_waits_for_the_clearing_however_late(robot):
    robot.list(PALLET)
    robot.send(1, needs_cleared=True, impediment=PALLET)
    robot.steps += 100_000
    assert robot.run(2) == [Twist()] * 20
    robot.list()
    robot.run_until(lambda: robot.x > 2.5, "the robot to cross")


def test_ignores_an_older_revision_and_stops_on_cancel(driving):
    driving.send(1, VehiclePlan.STOP)
    assert driving.run(1)[-1].linear.x > 0.4
    driving.send(3, VehiclePlan.STOP)
    assert driving.run(2)[-1] == Twist()


def test_stops_on_stale_odometry_and_goes_on_with_fresh(driving):
    assert driving.run(1, sighted=False)[-1] == Twist()
    driving.run_until(lambda: driving.x > 2.5, "the robot to go on")


def test_odometry_in_another_frame_counts_as_none(driving):
    driving.frame = "odom"
    assert driving.run(1)[-1] == Twist()
    assert """its frame is "odom", but the plan's is "map\"""" in driving.process.log()


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_stops_the_robot_on_exit(ros, driving, how):
    assert driving.commands[-1].twist.linear.x > 0
    assert driving.process.stop(how) == 0
    ros.until(lambda: driving.commands[-1].twist == Twist(), "a last command of zero")


def test_publishes_plain_twists_by_default(ros):
    ros.start("follower_node")
    commands = ros.collect(Twist, "convoy/cmd_vel", DEEP)
    assert ros.until(lambda: commands)[0] == Twist()


@pytest.mark.parametrize(
    ("name", "value"), [("max_speed", -1), ("vehicle", "a b"), ("peers", ["../x"]), ("lane_width", 0.4)]
)
def test_refuses_a_bad_parameter_by_name(ros, name, value):
    process = ros.start("follower_node", {name: value})
    assert process.wait() == 2
    assert f"parameter {name}:" in process.log()
