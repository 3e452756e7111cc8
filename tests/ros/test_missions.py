"""Missions that follow their vehicles and the roads."""

import pytest
from assisted_planner.msg import ImpedimentReport, MissionStatus, ServiceVehicle, VehiclePlan, VehicleProgress
from assisted_planner.srv import CancelMission
from builtin_interfaces.msg import Time
from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.msg import Odometry, Path
from planner import Code, Planner, clear, closure, pose, route, seconds, site, spill
from rclpy.qos import qos_profile_sensor_data


class Robot:
    """Publishes its pose, and its progress if it has any, ten times a second."""

    def __init__(self, planner, name, x, y, kind=Odometry):
        self.planner, self.name, self.kind = planner, name, kind
        self.at, self.progress = pose(x, y), None
        ros = planner.ros
        topic = "odom" if kind is Odometry else "pose"
        self.poses = ros.publisher(kind, f"{name}/{topic}", qos_profile_sensor_data)
        self.reports = ros.publisher(VehicleProgress, f"{name}/progress")
        self.timer = ros.node.create_timer(0.1, self.publish)

    def publish(self):
        message = self.kind(header=self.at.header)
        message.pose.pose = self.at.pose
        self.poses.publish(message)
        if self.progress:
            self.reports.publish(self.progress)


def until_seen(planner, condition):
    """Waits until a dry run from where the vehicles are now meets the condition."""

    def seen():
        response = planner.ask(dry_run=True)
        return response.code == Code.OK and condition(response.plan.vehicles)

    planner.ros.until(seen, "the poses")


class Scene:
    """The convoy at a is to wait for the sweeper at g to clear b-c."""

    def __init__(self, ros):
        self.planner = Planner(ros, site(), service_vehicles=["sweeper"])
        self.convoy = Robot(self.planner, "convoy", 0, 0)
        self.sweeper = Robot(self.planner, "sweeper", 10, -10, PoseWithCovarianceStamped)
        self.planner.report(spill("b-c"))
        until_seen(self.planner, lambda vehicles: len(vehicles) == 2)
        self.plan = self.planner.plan()
        assert [route(vehicle) for vehicle in self.plan.vehicles] == ["a b !c d", "g b *c"]

    def status(self, condition=lambda _: True):
        return self.planner.mission(self.plan.mission_id, condition)


@pytest.fixture
def scene(ros):
    return Scene(ros)


def test_a_mission_runs_from_its_start_to_its_arrival(scene):
    planner, status = scene.planner, scene.status()
    assert (status.state, status.revision) == (MissionStatus.ACTIVE, scene.plan.revision)
    assert (status.convoy, status.goal, status.service_vehicles) == ("convoy", "d", ["sweeper"])
    assert seconds(status.expected_arrival) - seconds(scene.plan.header.stamp) >= 33.999

    # These vehicles jump ahead of their timetable, which would be worth a new one.
    assert planner.set("min_gain", 100).successful
    scene.convoy.at, scene.sweeper.at = pose(10, -1), pose(20, 0)
    scene.status(lambda it: it.progress == pytest.approx(1 / 3))
    until_seen(planner, lambda vehicles: route(vehicles[1]).startswith("c"))
    assert list(planner.impediments()) == ["b-c"], "only a report clears a road"
    planner.report(clear("b-c"))
    assert planner.orders("sweeper", "STOP").revision > scene.plan.revision
    assert scene.status(lambda it: not it.service_vehicles).revision == scene.plan.revision

    scene.convoy.at = pose(30, 0)
    assert scene.status(lambda it: it.state == MissionStatus.ARRIVED).progress == 1
    planner.orders("convoy", "STOP")


def test_cancelling_stops_the_vehicles(scene):
    planner = scene.planner
    assert planner.cancel(mission_id="other").code == CancelMission.Response.UNKNOWN_MISSION
    assert planner.cancel(mission_id=scene.plan.mission_id).code == CancelMission.Response.OK
    for name in ("convoy", "sweeper"):
        assert planner.orders(name, "STOP").revision > scene.plan.revision
        planner.newest(Path, f"{name}/path", lambda path: not path.poses)
    scene.status(lambda it: it.state == MissionStatus.CANCELLED)
    assert planner.cancel().code == CancelMission.Response.UNKNOWN_MISSION


def test_a_new_request_replaces_the_convoys_mission(scene):
    plan = scene.planner.plan(goal="e")
    assert plan.mission_id != scene.plan.mission_id and plan.revision > scene.plan.revision
    scene.status(lambda it: it.state == MissionStatus.REPLACED)
    scene.planner.orders("convoy", "a b e")
    scene.planner.orders("sweeper", "STOP")


def test_a_service_vehicle_serves_one_convoy_and_then_the_next(scene):
    planner, second = scene.planner, {"convoy": "second", "convoy_start": "a"}
    assert planner.ask(**second, service_vehicles=[ServiceVehicle(name="sweeper")]).code == Code.VEHICLE_BUSY
    plan = planner.plan(**second)
    planner.orders("second", "a b *c d")
    planner.cancel()
    planner.orders("second", "a b !c d")
    planner.newest(VehiclePlan, "sweeper/plan", lambda it: it.mission_id == plan.mission_id)


def test_a_vehicle_whose_lane_closes_ahead_turns_back(ros):
    planner = Planner(ros, site())
    convoy = Robot(planner, "convoy", 0, 0)
    planner.plan(convoy_start="a")
    convoy.at = pose(17, 0.8)
    until_seen(planner, lambda vehicles: route(vehicles[0]) == ". c d")
    planner.report(closure("b-c"))
    start, back, *_ = planner.orders("convoy", ". b e f c d").waypoints
    assert (start.pose.position.x, back.arrive) == pytest.approx((17, 7))


def test_odometry_in_another_frame_is_named_in_the_log_and_in_the_answer(ros):
    planner = Planner(ros, site())
    Robot(planner, "convoy", 0, 0).at = pose(0, 0, "odom")
    planner.logged('poses of convoy: the pose is in the frame "odom"')
    assert planner.ask().code == Code.WRONG_FRAME


def test_a_repair_under_way_goes_on_from_its_reported_progress(scene):
    scene.sweeper.at = pose(15, 0)
    scene.sweeper.progress = VehicleProgress(revision=scene.plan.revision, reached=1, repair_spent=3.0)
    until_seen(scene.planner, lambda it: route(it[1]) == ". *c" and it[1].waypoints[1].arrive == 3.5)
    scene.planner.report(spill("c-d", convoy_delay=1.0))
    assert scene.planner.orders("sweeper", ". *c").waypoints[1].repair_time == 1
    scene.planner.orders("convoy", "a b !c *d")


def test_a_late_vehicle_causes_a_replan(scene):
    assert scene.planner.set("late_tolerance", 0.5).successful
    scene.planner.logged("s late")
    scene.status(lambda it: it.revision > scene.plan.revision)


def test_a_silent_vehicle_is_replaced_or_held_until_it_is_heard(scene):
    planner = scene.planner
    assert planner.set("pose_timeout", 2.0).successful
    scene.sweeper.timer.cancel()
    planner.orders("convoy", "a b *c d")
    scene.convoy.timer.cancel()
    planner.orders("convoy", "HOLD")
    response = planner.ask(dry_run=True)
    assert (response.code, "s old, and pose_timeout is 2 s" in response.message) == (Code.STALE_POSE, True)
    scene.convoy.timer.reset()
    scene.sweeper.timer.reset()
    planner.orders("convoy", "a b !c d")


def test_a_mission_holds_until_the_way_opens(scene):
    planner = scene.planner
    planner.report(closure("c-d"))
    planner.orders("convoy", "HOLD")
    planner.orders("sweeper", "HOLD")
    assert "c - d" in scene.status(lambda it: it.state == MissionStatus.HOLDING).message
    assert planner.health(lambda _, counts: counts["holding_missions"])[0].message.startswith(
        "convoy is holding"
    )
    planner.report(clear("c-d"))
    planner.orders("convoy", "a b !c d")
    scene.status(lambda it: it.state == MissionStatus.ACTIVE)


def test_routes_follow_the_reports_but_only_for_a_real_gain(ros):
    planner = Planner(ros, site(), replan_delay=0)
    planner.plan(convoy_start="a")
    planner.orders("convoy", "a b c d")
    planner.report(spill("b-c", convoy_delay=50.0))
    planner.orders("convoy", "a b e f c d")
    for delay in (39.0, 41.0, 38.5):
        planner.report(spill("b-c", convoy_delay=delay))
    planner.report(clear("b-c"))
    planner.orders("convoy", "a b c d")
    assert [route(plan) for plan in planner.heard["convoy/plan"]] == ["a b c d", "a b e f c d", "a b c d"]


def test_early_reports_are_kept_and_carry_over_to_a_new_graph(ros):
    planner = Planner(ros)
    planner.report(spill("x-y"), spill("e-f"), closure("b-c"))
    planner.use_graph(site())
    assert list(planner.impediments(lambda listed: len(listed) == 2)) == ["b-c", "e-f"]
    assert route(planner.plan(convoy_start="a").vehicles[0]) == "a b e *f c d"
    planner.use_graph(site("a-b b-c c-d a-g g-d"))
    planner.orders("convoy", "a g d")
    assert list(planner.impediments(lambda listed: len(listed) == 1)) == ["b-c"]


def test_a_late_older_report_does_not_undo_a_newer_one(ros):
    planner = Planner(ros, site())
    planner.report(spill("b-c", stamp=Time(sec=200)))
    planner.report(clear("c-b", stamp=Time(sec=100)), spill("a-b"))
    assert list(planner.impediments()) == ["a-b", "b-c"]
    planner.reports.publish(ImpedimentReport(action=ImpedimentReport.CLEAR_ALL))
    planner.impediments(lambda listed: not listed)
    planner.report(spill("b-c", stamp=Time(sec=300)), spill("c-d"))
    assert list(planner.impediments()) == ["c-d"]
