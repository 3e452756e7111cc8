"""The VDA 5050 adapter between the real planner, mosquitto and vda-5050-lib's vehicles."""

import math
import subprocess
import sys
import time

import pytest
from assisted_planner.msg import VehicleCondition as Condition
from assisted_planner.msg import VehicleRoute
from assisted_planner.srv import CancelMission
from geometry_msgs.msg import Twist
from harness import LATCHED, ROOT
from nav_msgs.msg import Odometry
from press_shop import CLEARANCE, GOALS, PLACES, STARTS, least_distance


def test_the_demo_brings_all_to_their_goals(virtual_vehicles, tmp_path):
    command = [sys.executable, ROOT / "scripts" / "demo_vda5050.py", "--output", tmp_path, "--pace", "4"]
    demo = subprocess.run(command, capture_output=True, text=True, timeout=400)
    assert demo.returncode == 0, demo.stdout + demo.stderr
    assert "All arrived" in demo.stdout


def test_the_judge_sees_two_vehicles_meet():
    passing = [{"time": float(x), "x": x, "y": 0} for x in range(5)]
    assert least_distance({"a": passing, "b": [{"time": 0.5, "x": 2, "y": 0.25}]}) == 0.25


def test_all_arrive_apart_with_one_repair_through_lost_messages_and_every_restart(shop):
    shop.open()
    for name in STARTS:
        shop.switch(name, "lossy on")
    shop.spill(2.0)
    missions = [shop.send(name, goal) for name, goal in GOALS.items()]
    shop.wait("repair", lambda: shop.status("sweeper").activity == shop.status("sweeper").REPAIRING)
    shop.kill("vda5050_adapter")
    shop.start_adapter()
    shop.wait("end of the repair", lambda: shop.events("sweeper", "repaired"))
    shop.kill("assisted_planner")
    shop.kill("broker")
    shop.start_planner()
    shop.start_broker()
    shop.wait("clear road", lambda: not shop.lists[-1].impediments)
    shop.await_move("tug_1", 1.0)
    shop.kill("tug_1")
    shop.await_condition("tug_1", Condition.DISCONNECTED)
    shop.start_vehicle("tug_1", shop.place("tug_1"))
    shop.wait("arrival", lambda: shop.have_arrived(missions), 200)
    shop.judge(GOALS)


@pytest.mark.parametrize("traffic", ["free", "single_file"])
def test_each_fault_shows_in_the_status_and_the_mission_goes_on(shop, traffic):
    shop.speeds["convoy_speed"] = 3.0
    shop.open(["tug_1"], traffic=traffic, convoys=["tug_1"], service_vehicles=[""])
    shop.switch("tug_1", "refusing on")
    mission = shop.send("tug_1", "store")
    faults = [
        ("refusing", Condition.REFUSED, "told to refuse"),
        ("manual", Condition.MANUAL, "MANUAL"),
        ("paused", Condition.PAUSED, "paused"),
        ("fatal", Condition.FAULT, "laserDirty"),
    ]
    for fault, state, words in faults:
        shop.switch("tug_1", f"{fault} on")
        shop.await_condition("tug_1", state, words)
        shop.switch("tug_1", f"{fault} off")
        shop.await_condition("tug_1", Condition.READY)
        shop.await_move("tug_1", 0.3)
    shop.wait("arrival", lambda: shop.have_arrived([mission]))
    assert math.dist(shop.place("tug_1"), PLACES["store"]) < 0.3


def test_a_base_is_held_until_its_cancel_is_confirmed(shop):
    routes = shop.collect(VehicleRoute, "tug_2/route", LATCHED)
    shop.open(list(GOALS), service_vehicles=[""])
    shop.switch("tug_1", "stalled on")
    shop.send("tug_1", "bay")
    shop.wait("order", lambda: shop.messages("tug_1", "order"))
    assert shop.messages("tug_1", "order")[0]["nodes"][1]["released"]
    shop.switch("tug_1", "deaf on")
    shop.call(CancelMission, "cancel_mission", CancelMission.Request(convoy="tug_1"))
    mission = shop.send("tug_2", "lobby")

    def cancels():
        return sum(
            m["actions"][0]["actionType"] == "cancelOrder" for m in shop.messages("tug_1", "instantActions")
        )

    shop.wait("repeated cancels", lambda: cancels() >= 4)
    assert all(stop.vertex != "west" for route in routes for stop in route.plan.waypoints[: route.released])
    assert routes and shop.place("tug_2")[0] > PLACES["west"][0] + CLEARANCE
    shop.switch("tug_1", "deaf off")
    shop.wait("arrival", lambda: shop.have_arrived([mission]))
    assert shop.place("tug_1") == PLACES["dock"]


@pytest.mark.parametrize("traffic", ["free", "single_file"])
def test_a_blocked_lane_is_reported_and_a_failed_repair_is_tried_again(shop, traffic):
    conditions = shop.collect(Condition, "sweeper/condition")
    shop.adapter_parameters = {"obstacle_delay": 1.0}
    shop.starts["tug_1"] = "west"
    shop.open(["tug_1", "sweeper"], traffic=traffic, convoys=["tug_1"], repair_tries=100)
    shop.switch("sweeper", "failing on")
    shop.switch("tug_1", "stalled on")
    mission = shop.send("tug_1", "bay")
    shop.wait("order", lambda: shop.messages("tug_1", "order"))
    shop.switch("tug_1", "blocked on")
    shop.wait("impediment", lambda: shop.lists[-1].impediments)
    [found] = shop.lists[-1].impediments
    assert (found.from_id, found.to_id, found.blocks_convoy) == ("west", "aisle_1", True)
    shop.wait("failed repair", lambda: conditions and conditions[-1].repair_failed.sec)
    assert {conditions[-1].repair_from_id, conditions[-1].repair_to_id} == {"west", "aisle_1"}
    assert shop.lists[-1].impediments
    shop.switch("sweeper", "failing off")
    shop.wait("arrival", lambda: shop.have_arrived([mission]))
    assert len(shop.events("sweeper", "repaired")) == 1


class Robot:
    """Wheels for a follower, in real time."""

    def __init__(self, shop, name):
        (self.x, self.y), self.yaw, self.track = PLACES[STARTS[name]], math.pi / 2, []
        self.node, self.moved = shop.node, time.time()
        self.commands = shop.collect(Twist, f"{name}/cmd_vel", 1)
        self.odometry = shop.node.create_publisher(Odometry, f"{name}/odom", 1)
        shop.node.create_timer(0.02, self.move)

    def move(self):
        # A pause of this process is a pause of the robot, not a leap.
        seconds, self.moved = min(time.time() - self.moved, 0.05), time.time()
        twist = self.commands[-1] if self.commands else Twist()
        self.yaw += twist.angular.z * seconds
        self.x += twist.linear.x * seconds * math.cos(self.yaw)
        self.y += twist.linear.x * seconds * math.sin(self.yaw)
        self.track.append({"time": self.moved, "x": self.x, "y": self.y})
        message = Odometry()
        message.header.stamp, message.header.frame_id = self.node.get_clock().now().to_msg(), "map"
        pose = message.pose.pose
        pose.position.x, pose.position.y = float(self.x), float(self.y)
        pose.orientation.z, pose.orientation.w = math.sin(self.yaw / 2), math.cos(self.yaw / 2)
        self.odometry.publish(message)


def test_a_vda_5050_vehicle_and_a_follower_pass_each_other_in_single_file(shop):
    robot = Robot(shop, "tug_2")
    limits = {"max_speed": 3, "max_acceleration": 4, "max_turn_rate": 4, "max_turn_acceleration": 10}
    shop.start("follower_node", "follower", vehicle="tug_2", **limits)
    shop.adapter_parameters = {"convoys": ["tug_1"], "service_vehicles": [""]}
    shop.speeds["convoy_speed"] = 2.4
    shop.open(["tug_1"], service_vehicles=[""])
    shop.await_vehicles(["tug_2"])
    missions = [shop.send("tug_1", "store"), shop.send("tug_2", "bay")]
    shop.wait("arrival", lambda: shop.have_arrived(missions), 200)
    assert math.dist((robot.x, robot.y), PLACES["bay"]) < 0.3
    assert math.dist(shop.place("tug_1"), PLACES["store"]) < 0.3
    assert least_distance({"tug_1": shop.events("tug_1", "x"), "tug_2": robot.track}) >= CLEARANCE
