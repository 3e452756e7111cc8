"""What ROS users expect of any node: parameter files, logs, events, deep queues and clock checks."""

import os
import subprocess
import threading

import pytest
from assisted_planner.msg import ImpedimentReport, MissionList
from diagnostic_msgs.msg import DiagnosticArray
from harness import DEEP, LATCHED_LOG, ROOT, executable
from planner import Planner, site, spill
from rcl_interfaces.msg import Log, ParameterEvent
from rcl_interfaces.srv import GetParameters, SetParameters
from rclpy.duration import Duration
from rclpy.parameter import Parameter

WAREHOUSE = ROOT / "examples" / "warehouse.yaml"


def nested(keys, **parameters):
    lines = [f"{'  ' * depth}{key}:" for depth, key in enumerate([*keys, "ros__parameters"])]
    return "\n".join(lines) + f" {parameters}\n"


def test_parameter_files_are_read_as_rclcpp_reads_them(ros):
    ns = ros.namespace[1:]
    sections = {
        "max_speed": ["/**", "follower"],
        "max_acceleration": [ns, "follower"],
        "max_turn_rate": [f"{ns}/follower"],
        "max_turn_acceleration": ["/*/follower"],
        "radius": [f"/{ns}/**"],
        "odometry_timeout": ["follower"],
        "lane_width": ["/*/*/follower"],
    }
    arguments = []
    for name, keys in sections.items():
        (ros.folder / name).write_text(nested(keys, **{name: 0.125}))
        arguments += ["--params-file", ros.folder / name]
    node = ros.start("follower_node", arguments=arguments)
    client = ros.client(GetParameters, "follower/get_parameters")
    values = ros.call(client, GetParameters.Request(names=list(sections))).values
    assert [value.double_value for value in values] == [0.125] * 6 + [3.0]
    assert f"lane_width is for /*/*/follower, so /{ns}/follower takes nothing" in node.log()
    assert node.log().count("takes nothing") == 1


@pytest.mark.parametrize(
    ("arguments", "levels"),
    [([], {Log.INFO, Log.WARN}), (["--log-level", "warn"], {Log.WARN}), (["--disable-rosout-logs"], set())],
)
def test_rosout_obeys_the_logging_arguments(ros, arguments, levels):
    entries = ros.collect(Log, "/rosout", LATCHED_LOG)
    node = ros.start("map_publisher", {"map": WAREHOUSE}, arguments)
    client = ros.client(SetParameters, "map_publisher/set_parameters")
    ros.call(client, SetParameters.Request(parameters=[Parameter("mop", value=1).to_parameter_msg()]))
    assert "refused to set" in node.log()
    name = f"{ros.namespace[1:]}.map_publisher"
    if levels:
        ros.until(lambda: any(it.name == name and it.level == Log.WARN for it in entries), "the warning")
    else:
        publishers = ros.node.get_publishers_info_by_topic("/rosout")
        assert [it.node_name for it in publishers if it.node_namespace == ros.namespace] == ["tester"]
    assert {it.level for it in entries if it.name == name} == levels


def test_a_changed_parameter_is_announced(ros):
    events = ros.collect(ParameterEvent, "/parameter_events", DEEP)
    planner = Planner(ros, site())
    gains = iter(range(3, 10_000))

    def announced():
        assert planner.set("min_gain", float(next(gains))).successful
        assert not planner.set("convoy_speed", -1.0).successful
        return [
            it for it in events if it.node == f"{ros.namespace}/assisted_planner" and it.changed_parameters
        ]

    for event in ros.until(announced, "an event"):
        assert [(it.name, it.value.double_value >= 3) for it in event.changed_parameters] == [
            ("min_gain", True)
        ]


def test_a_busy_planner_loses_none_of_more_reports_than_fast_dds_keeps_by_default(ros):
    arguments = ["--ros-args", "-r", f"__ns:={ros.namespace}", "-p", "state_file:=none"]
    environment = {**os.environ, "ROS_HOME": str(ros.folder)}
    node = subprocess.Popen([executable("planner_node"), *arguments], stderr=subprocess.PIPE, env=environment)
    try:
        health = ros.collect(DiagnosticArray, "/diagnostics", 10)
        reports = ros.publisher(ImpedimentReport, "impediments")

        def counts():
            statuses = [it for array in health for it in array.status if ros.namespace in it.name]
            return [int(it.value) for status in statuses for it in status.values if it.key == "reports"]

        ros.until(lambda: reports.publish(spill("a-b")) or any(counts()), "the first report")
        # Its complaint about this name fills the pipe, which holds the node up until the pipe is read.
        request = SetParameters.Request(parameters=[Parameter("x" * 200_000, value=1).to_parameter_msg()])
        ros.client(SetParameters, "assisted_planner/set_parameters").call_async(request)
        while b"xxxx" not in node.stderr.read1(1000):
            assert node.poll() is None
        for _ in range(20):
            for _ in range(400):
                reports.publish(spill("a-b"))
            assert reports.wait_for_all_acked()
        threading.Thread(target=node.stderr.read, daemon=True).start()
        ros.until(lambda: counts()[-1] > 8000, "every report", timeout=20)
    finally:
        node.kill()
        node.wait()


def test_any_node_says_that_it_hears_no_clock(ros):
    node = ros.start("map_publisher", {"map": WAREHOUSE, "use_sim_time": True})
    ros.until(lambda: "/clock has not been heard" in node.log(), "the warning")


def test_a_controller_says_that_the_planners_clock_differs(ros):
    node = ros.start("follower_node")
    missions = ros.publisher(MissionList, "missions")

    def tick():
        message = MissionList()
        message.stamp = (ros.node.get_clock().now() - Duration(seconds=10)).to_msg()
        missions.publish(message)

    ros.node.create_timer(0.2, tick)
    ros.until(lambda: "s behind this node's" in node.log(), "the warning")
    assert "the clock of the planner is 1" in node.log()


def test_a_path_may_start_in_the_home_folder(ros):
    (ros.folder / "site.yaml").write_text(WAREHOUSE.read_text())
    at_home = ["env", f"HOME={ros.folder}"]
    publisher = ros.start("map_publisher", {"map": "~/site.yaml"}, prefix=at_home)
    files = {"scenario": "~/site.yaml", "picture": "~/run.svg"}
    simulator = ros.start("simulator_node", files, prefix=at_home)
    ros.until(lambda: "site.yaml" in publisher.log(), "the map")
    assert "published" in publisher.log()
    client = ros.client(GetParameters, "simulator/get_parameters")
    ros.call(client, GetParameters.Request())
    assert simulator.stop() == 0 and (ros.folder / "run.svg").exists()
