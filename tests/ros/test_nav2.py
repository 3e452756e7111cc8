"""The Nav2 adapter, with the real planner and simulator, and a stand-in for Nav2."""

import signal
import sys
from pathlib import Path

import pytest
import yaml
from assisted_planner.msg import VehicleCondition as Condition
from harness import ROOT, executable
from nav2_site import Site, graph
from nav_msgs.msg import Path as PathMessage
from rcl_interfaces.srv import GetParameters
from rclpy.parameter import parameter_value_to_python

pytestmark = pytest.mark.skipif(not executable("nav2_adapter").exists(), reason="built without nav2_msgs")

# In simulated seconds, of which a busy machine lets many pass.
ADAPTER = {
    "use_sim_time": True,
    "plan_topic": "assisted_plan",
    "odometry_timeout": 10,
    "transform_timeout": 10,
    "nav2_timeout": 10,
    "blocked_time": 3,
    "obstacle_delay": 2,
}


def start_nav2(ros, name):
    stand_in = Path(__file__).with_name("nav2_stand_in.py")
    return ros.run([sys.executable, stand_in, "--ros-args", "-r", f"__ns:={ros.namespace}/{name}"])


def start_adapter(ros, name, **parameters):
    return ros.start("nav2_adapter", {**ADAPTER, "vehicle": name, **parameters}, ["-r", f"__node:={name}"])


@pytest.mark.parametrize("traffic", ["free", "single_file"])
def test_the_convoy_finds_an_obstacle_and_another_robot_clears_it_at_the_second_try(ros, traffic):
    site = Site(ros, traffic=traffic)
    site.place(3.5 + 0j)
    site.failures = 1
    servers = [start_nav2(ros, name) for name in ("tug", "mop")]
    start_adapter(ros, "tug")
    start_adapter(ros, "mop", repair_service="mop/repair")
    site.start_mission("tug", "mop")
    site.await_arrival()
    roads = [({it.impediment.from_id, it.impediment.to_id}, it.impediment.kind) for it in site.repairs]
    assert roads == [({"b", "c"}, "obstacle")] * 2
    assert "mop has failed to repair" in site.planner.process.log()
    assert [server.popen.poll() for server in servers] == [None, None]
    assert traffic == "free" or site.closest_approach() > 0.6


@pytest.mark.parametrize("traffic", ["free", "single_file"])
def test_a_free_road_is_driven_without_a_stop_and_within_each_limit(ros, traffic):
    site = Site(ros, real_time_factor=2, traffic=traffic)
    site.planner.graphs.publish(graph(ab=2.0, bc=0.3))
    start_nav2(ros, "tug")
    adapter = start_adapter(ros, "tug", goal_horizon=4)
    ros.until(lambda: "set to drive at 0.5 m/s" in adapter.log(), "Nav2's speed")
    site.start_mission("tug")
    site.await_arrival()
    assert max(site.speeds("tug", 2, 4.9)) < 0.31 and min(site.speeds("tug", 0.3, 6)) > 0.29
    assert max(site.speeds("tug", 0, 7)) == pytest.approx(0.5, abs=0.01)
    assert dict(ros.node.get_topic_names_and_types())[f"{ros.namespace}/tug/plan"] == ["nav_msgs/msg/Path"]


def test_the_mission_names_a_nav2_that_hangs_or_dies_and_then_goes_on(ros):
    site = Site(ros)
    nav2 = start_nav2(ros, "tug")
    start_adapter(ros, "tug")
    site.start_mission("tug")

    def interrupt(x, how):
        ros.until(lambda: site.position("tug").real > x, "the tug to drive")
        nav2.popen.send_signal(how)
        site.planner.mission(site.mission_id, lambda it: "Nav2 does not answer" in it.message)

    interrupt(0.5, signal.SIGSTOP)
    nav2.popen.send_signal(signal.SIGCONT)
    site.planner.mission(site.mission_id, lambda it: "Nav2" not in it.message)
    interrupt(2.5, signal.SIGKILL)
    start_nav2(ros, "tug")
    site.await_arrival()
    site.planner.impediments(lambda listed: not listed)


@pytest.mark.parametrize(("how", "farthest"), [(signal.SIGTERM, 3), (signal.SIGKILL, 5.5)])
def test_the_robot_stops_when_the_adapter_ends(ros, how, farthest):
    site = Site(ros, real_time_factor=3)
    start_nav2(ros, "tug")
    adapter = start_adapter(ros, "tug", goal_horizon=4)
    site.start_mission("tug")
    ros.until(lambda: site.position("tug").real > 0.3, "the tug to drive")
    assert adapter.stop(how) == (0 if how == signal.SIGTERM else -how)
    ros.until(lambda: max(site.speeds("tug", 0, 7)[-10:]) < 1e-6, "the tug to stand")
    assert site.position("tug").real < farthest


def test_a_missing_nav2_and_another_plan_topic_are_named(ros):
    site = Site(ros)
    start_adapter(ros, "tug", plan_topic="other_plan")
    assert "follow_path has not been found" in site.condition("tug", Condition.DISCONNECTED).message
    site.start_mission()
    assert "plan_topic" in site.condition("tug", Condition.REFUSED).message


def test_the_dense_path_has_close_poses_without_stamps_and_the_released_one_stays(ros):
    site = Site(ros)
    site.start_mission()
    dense = site.planner.newest(PathMessage, "tug/dense_path").poses
    assert [it.pose.position.x for it in dense] == pytest.approx([step / 10 for step in range(71)])
    assert {(it.header.frame_id, it.header.stamp.sec) for it in dense} == {("map", 0)}
    assert len(site.planner.newest(PathMessage, "tug/path").poses) == 4
    site.planner.cancel(convoy="tug")
    site.planner.newest(PathMessage, "tug/dense_path", lambda path: not path.poses)


def test_the_shipped_file_and_the_manual_have_the_adapters_defaults(ros):
    shipped = yaml.safe_load((ROOT / "config" / "nav2_adapter.yaml").read_text())["/**"]["ros__parameters"]
    ros.start("nav2_adapter")
    request = GetParameters.Request(names=list(shipped))
    values = ros.call(ros.client(GetParameters, "nav2_adapter/get_parameters"), request).values
    assert dict(zip(shipped, map(parameter_value_to_python, values), strict=True)) == shipped
    manual = (ROOT / "docs" / "nav2.md").read_text()
    assert [name for name in shipped if f"`{name}`" not in manual] == []
