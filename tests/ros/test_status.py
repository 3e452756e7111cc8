"""What the planner tells of its vehicles, and of missions that are not getting anywhere."""

import json
import math

import pytest
from assisted_planner.msg import (
    AssistedPlan,
    MissionStatus,
    SiteMap,
    VehicleCondition,
    VehicleList,
    VehiclePlan,
    VehicleRoute,
    VehicleStatus,
)
from nav_msgs.msg import Odometry
from planner import Planner, closure, route, site, spill


def odometry(x, y, yaw=0.0):
    message = Odometry()
    message.header.frame_id = "map"
    pose = message.pose.pose
    pose.position.x, pose.position.y = float(x), float(y)
    pose.orientation.z, pose.orientation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    return message


def vehicle(planner, name, condition, meanwhile=lambda: None):
    """Its entry on `vehicles`, once that meets the condition."""
    lists = planner.history(VehicleList, "vehicles")

    def find():
        meanwhile()
        return (
            next((it for it in lists[-1].vehicles if it.name == name and condition(it)), None)
            if lists
            else None
        )

    return planner.ros.until(find, f"{name} on vehicles")


def test_the_map_the_routes_and_the_vehicles_are_latched(ros):
    planner = Planner(ros, site(), plan_topic="orders")
    planner.report(spill("b-c"))
    plan = planner.plan(convoy_start="b", service_starts=["g"])
    assert planner.newest(SiteMap, "active_map").graph.vertices == site().vertices
    assert planner.newest(AssistedPlan, "orders") == plan
    whole = planner.newest(VehicleRoute, "service1/route")
    assert (whole.plan, whole.released, whole.single_file) == (plan.vehicles[1], 3, False)
    assert planner.newest(VehiclePlan, "service1/orders") == whole.plan
    convoy = vehicle(planner, "convoy", lambda it: it.activity == VehicleStatus.WAITING)
    assert (convoy.waits_for, convoy.road_from_id, convoy.pose.position.x) == ("service1", "b", 10)
    planner.logged("convoy: b > (once cleared) c > d | service1: g > b > (repairs) c")


def test_a_convoy_that_is_not_listed_is_followed_all_the_same(ros):
    planner = Planner(ros, site(), max_snap_distance=1000)
    publisher = ros.node.create_publisher(Odometry, "tug/odom", 10)
    planner.plan(convoy="tug", convoy_start="a")
    tug = vehicle(planner, "tug", lambda it: it.heard.sec, lambda: publisher.publish(odometry(4, 0, 1.0)))
    assert tug.pose.orientation.z == pytest.approx(math.sin(0.5))
    planner.report(closure("b-c"))
    planner.orders("tug", ". b e f c d")


def test_a_convoy_that_stands_or_cannot_drive_is_a_warning_until_it_goes_on(ros):
    planner = Planner(ros, site(), stall_timeout=0.5)
    poses = ros.publisher(Odometry, "convoy/odom")
    conditions = ros.publisher(VehicleCondition, "convoy/condition")
    vehicle(planner, "convoy", lambda it: it.located, lambda: poses.publish(odometry(0, 0)))
    mission = planner.plan().mission_id
    planner.mission(mission, lambda it: it.message.startswith("stuck: convoy is"))
    planner.health(lambda status, _: status.level == status.WARN and "no headway at a" in status.message)

    assert planner.set("stall_timeout", 10_000).successful
    paused = VehicleCondition(state=VehicleCondition.PAUSED, message="by its button")
    vehicle(planner, "convoy", lambda it: it.activity == it.UNABLE, lambda: conditions.publish(paused))
    planner.mission(mission, lambda it: it.message == "stuck: convoy is paused: by its button")
    vehicle(
        planner,
        "convoy",
        lambda it: it.activity == it.DRIVING,
        lambda: conditions.publish(VehicleCondition()),
    )
    planner.health(lambda status, _: status.level == status.OK)


def test_a_mission_stored_a_day_ago_is_never_sent_off(ros):
    file = ros.folder / "state.json"
    planner = Planner(ros, site(), state_file=file)
    planner.report(closure("b-c"))
    mission = planner.plan(convoy_start="a").mission_id
    planner.process.stop()
    state = json.loads(file.read_text())
    file.write_text(json.dumps({**state, "saved_at": state["saved_at"] - 86_400}))

    ros.move()
    sent = ros.collect(VehiclePlan, "convoy/plan")
    planner = Planner(ros, site(), state_file=file)
    assert planner.mission(mission).state == MissionStatus.HOLDING
    ros.until(lambda: sent, "orders")
    assert {route(plan) for plan in sent} == {"HOLD"}
    assert route(planner.plan(convoy_start="a").vehicles[0]) == "a b e f c d"
