"""Poses in other frames than the graph's: the planner, the follower and the alignment of maps."""

import math

import pytest
from assisted_planner.msg import VehicleCondition, VehicleList
from geometry_msgs.msg import TransformStamped
from harness import LATCHED
from nav2_site import Site
from nav_msgs.msg import Odometry
from planner import Code, Planner, pose, route, site, spill
from rclpy.duration import Duration
from tf2_msgs.msg import TFMessage


def link(parent, child, x=0, y=0, yaw=0, stamp=None):
    message = TransformStamped(child_frame_id=child)
    message.header.frame_id, message.header.stamp = parent, stamp or message.header.stamp
    message.transform.translation.x, message.transform.translation.y = float(x), float(y)
    message.transform.rotation.z, message.transform.rotation.w = math.sin(yaw / 2), math.cos(yaw / 2)
    return message


def await_position(planner, x, y):
    def is_there(listed):
        at = listed.vehicles[0].pose.position
        return listed.vehicles[0].located and math.dist((at.x, at.y), (x, y)) < 1e-3

    planner.newest(VehicleList, "vehicles", is_there)


@pytest.mark.parametrize("layout", ["shared", "namespaced"])
def test_followers_with_drifting_odometry_repair_by_their_service_and_arrive(ros, layout):
    yard = Site(ros, tf=layout)
    shared = {"use_sim_time": True, "plan_topic": "assisted_plan", "peers": ["tug", "mop"]}
    ros.start("follower_node", {**shared, "vehicle": "tug"}, ["-r", "__node:=tug"])
    # This one is followed by TF alone.
    base = {"base_frame": "mop/base_link" if layout == "shared" else "base_link"}
    mop = {**shared, **base, "vehicle": "mop", "repair_service": "mop/repair"}
    ros.start("follower_node", mop, ["-r", "__node:=mop", "-r", "mop/odom:=unused"])
    odometry = ros.collect(Odometry, "tug/odom", 1)
    yard.planner.report(spill("b-c", blocks_convoy=True))
    yard.start_mission("tug", "mop")
    yard.await_arrival()
    assert [(it.vehicle, it.repair_time) for it in yard.repairs] == [("mop", 4)]
    assert abs(odometry[-1].pose.pose.position.y - yard.position("tug").imag) > 0.3, "it has drifted"


def test_a_standing_vehicle_is_followed_by_tf_alone_until_a_transform_is_stale(ros):
    planner = Planner(ros, site(), pose_timeout=20, **{"vehicles.convoy.base_frame": "base_link"})
    response = planner.ask()
    assert response.code == Code.WRONG_FRAME and 'no transform from "base_link" to "map"' in response.message
    transforms = ros.publisher(TFMessage, "convoy/tf")

    def publish():
        now = ros.node.get_clock().now()
        links = [
            link("map", "odom", 10, 0, math.pi / 2, (now - Duration(seconds=age)).to_msg()),
            link("odom", "base_link", 20, 0, 0, (now - Duration(seconds=age)).to_msg()),
        ]
        transforms.publish(TFMessage(transforms=links))

    age = 0
    ros.node.create_timer(0.1, publish)
    await_position(planner, 10, 20)
    assert route(planner.plan(dry_run=True).vehicles[0]) == "e f c d"
    age = 100
    stale = 'convoy: the transform from "base_link" to "map" is 10'
    planner.health(lambda status, _: stale in status.message)
    response = planner.ask()
    assert response.code == Code.STALE_POSE and stale in response.message


def test_reference_points_align_a_robots_map_and_requests_may_use_it(ros):
    graph = site()
    graph.header.frame_id = "site"
    planner = Planner(ros, graph)
    # The robot's map has its origin at g, and its x axis points north.
    points = {"site_points": [0, 0, 30, 0, 10, 20], "robot_points": [10.0, 10.0, 10.0, -20.0, 30.0, 0.0]}
    alignment = ros.start("map_alignment", points)
    own = ros.publisher(TFMessage, "convoy/tf_static", LATCHED)
    own.publish(TFMessage(transforms=[link("map", "odom", 10, 0)]))
    odometry = Odometry(child_frame_id="base_link")
    odometry.header.frame_id, odometry.pose.pose.position.y = "odom", 10.0
    wheels = ros.publisher(Odometry, "convoy/odom")
    ros.node.create_timer(0.1, lambda: wheels.publish(odometry))
    await_position(planner, 0, 0)
    assert "the fit's error is 0.000 m" in alignment.log()
    assert route(planner.plan(goal="", goal_pose=pose(30, 0, "map")).vehicles[0]) == "a b e"
    response = planner.ask(convoy_start_pose=pose(0, 0, "dock_camera"))
    assert response.code == Code.WRONG_FRAME and 'from "dock_camera" to "site"' in response.message


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"robot_points": [0, 0, 20, 0]}, "The drawing is 0.500 times the map's size"),
        ({"robot_points": [0, 0, 10]}, "give two points or more"),
        ({"robot_points": [0, 0, 10, 0, 5, 5]}, "it has 3 points, but site_points has 2"),
        ({"robot_points": [1, 1, 1, 1]}, "must lie apart"),
        ({"robot_points": [0, 0, 10, 0], "site_frame": "map"}, "names of their own"),
    ],
)
def test_reference_points_that_do_not_fit_are_refused(ros, parameters, words):
    node = ros.start("map_alignment", {"site_points": [0, 0, 10, 0], **parameters})
    assert node.wait() == 2 and words in node.log()


def test_a_follower_names_the_transform_that_it_lacks(ros):
    yard = Site(ros)
    ros.start("follower_node", {"use_sim_time": True, "vehicle": "tug"}, ["-r", "tug/tf:=unused"])
    heard = yard.conditions["tug"]
    ros.until(lambda: heard and 'no transform from "odom" to "map"' in heard[-1].message, "the fault")
    assert heard[-1].state == VehicleCondition.FAULT
