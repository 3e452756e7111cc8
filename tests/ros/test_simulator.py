"""The simulator node, and whole missions on it."""

import re
import subprocess
import sys
import time
from xml.etree import ElementTree

import pytest
from assisted_planner.msg import ImpedimentReport
from geometry_msgs.msg import Twist
from harness import DEEP, ROOT
from nav_msgs.msg import Odometry
from rclpy.time import Time
from rosgraph_msgs.msg import Clock

WAREHOUSE = ROOT / "examples" / "warehouse.yaml"
DROP = {"drops": ["box"], "drop.box.from": "dock", "drop.box.to": "charger", "drop.box.after": 1}


def seconds(stamp):
    return Time.from_msg(stamp).nanoseconds / 1e9


def test_moves_robots_on_its_clock_and_drops_an_impediment_once_they_move(ros):
    ros.start("simulator_node", {"scenario": WAREHOUSE, "drop.box.convoy_delay": 9, **DROP})
    ticks, poses = ros.collect(Clock, "/clock", DEEP), ros.collect(Odometry, "sweeper/odom", DEEP)
    reports = ros.collect(ImpedimentReport, "impediments", DEEP)
    commands = ros.publisher(Twist, "sweeper/cmd_vel")
    ros.until(lambda: poses and ticks and seconds(ticks[-1].clock) > 5, "five seconds")
    assert (poses[-1].header.frame_id, poses[-1].pose.pose.position.x, reports) == ("map", 6.0, [])

    backwards = Twist()
    backwards.linear.x = -1.0
    ros.until(lambda: commands.publish(backwards) or poses[-1].pose.pose.position.x < 4, "two metres")
    report = ros.until(lambda: reports, "the drop")[0]
    assert (report.from_id, report.to_id, report.convoy_delay) == ("dock", "charger", 9.0)
    assert seconds(report.stamp) > 6
    ros.until(lambda: poses[-1].twist.twist == Twist(), "the robot to stop without commands")


def test_the_clock_waits_for_a_slow_controller(ros):
    ros.start("simulator_node", {"scenario": WAREHOUSE, "real_time_factor": 50})
    poses, commands = ros.collect(Odometry, "convoy/odom", 1), ros.publisher(Twist, "convoy/cmd_vel")
    turning = Twist()
    turning.angular.z = 1.0

    def simulated_seconds_for_20_commands():
        poses.clear()
        ros.until(lambda: commands.publish(turning) or (poses and poses[-1].twist.twist == turning))
        started, first = time.monotonic(), poses[-1]
        for _ in range(20):
            commands.publish(turning)
            time.sleep(0.03)
        ros.until(lambda: poses[-1] is not first)
        # Had this test been kept waiting for too long, the simulator was right to go on without it.
        return time.monotonic() - started < 1.9 and seconds(poses[-1].header.stamp) - seconds(
            first.header.stamp
        )

    # Unhindered, it would have run for 30 s.
    assert ros.until(simulated_seconds_for_20_commands) < 5


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"scenario": "nowhere.yaml"}, "nowhere.yaml"),
        ({**DROP, "drop.box.to": "chargr"}, 'drop.box: unknown vertex "chargr"; did you mean "charger"?'),
        ({**DROP, "drop.box.to": "bay_7"}, 'no lane joins "dock" and "bay_7"'),
        ({"picture": WAREHOUSE}, "give a path that ends in .svg"),
    ],
)
def test_refuses_bad_input_at_start(ros, parameters, message):
    process = ros.start("simulator_node", {"scenario": WAREHOUSE, **parameters})
    assert process.wait() == 2
    assert message in process.log()


def test_the_runner_drives_a_scenario_of_ones_own(ros, tmp_path):
    scenario = tmp_path / "yard.yaml"
    scenario.write_text("""
        graph:
          frame: yard
          vertices: [{id: 1, x: 0, y: 0}, {id: 2, x: 6, y: 0}, {id: é 3, x: 6, y: 5}]
          edges: [{from: 1, to: 2}, {from: 2, to: é 3}]
        impediments: [{from: 2, to: é 3, blocks_convoy: true, service_delay: 2, kind: oil}]
        convoy: {start: 1, goal: é 3, speed: 0.4}
        service_vehicles: [{name: mop, start: é 3, speed: 1, repairs: [oil]}]
    """)
    runner = ros.start("scenario_runner", {"scenario": scenario})
    ros.start("simulator_node", {"scenario": scenario})
    ros.start("map_publisher", {"map": scenario})
    ros.start("planner_node", {"use_sim_time": True, "convoys": ["convoy"], "service_vehicles": ["mop"]})
    for name in ["convoy", "mop"]:
        parameters = {"use_sim_time": True, "vehicle": name, "peers": ["convoy", "mop"]}
        ros.start("follower_node", parameters, ["-r", f"__node:={name}"])
    assert runner.wait() == 0
    assert re.search(r"the convoy arrived after [\d.]+ s; the first plan said 27.5 s", runner.log())


def test_the_runner_waits_for_a_follower_that_has_no_odometry(ros):
    runner = ros.start("scenario_runner", {"scenario": WAREHOUSE})
    ros.start("simulator_node", {"scenario": WAREHOUSE})
    ros.start("map_publisher", {"map": WAREHOUSE})
    ros.start("planner_node", {"use_sim_time": True, "service_vehicles": ["sweeper"]})

    def follow(name, *arguments):
        return ros.start("follower_node", {"use_sim_time": True, "vehicle": name}, arguments)

    follow("convoy")
    blind = follow("sweeper", "-r", "sweeper/odom:=nowhere")
    ros.until(lambda: "progress from: sweeper\n" in runner.log() or "reaches" in runner.log())
    assert "reaches" not in runner.log()
    blind.stop()
    follow("sweeper")
    ros.until(lambda: "convoy reaches bay_7" in runner.log(), "the mission")


def test_the_demo_plans_drives_replans_and_draws(tmp_path):
    command = [sys.executable, ROOT / "scripts" / "demo.py", "--output", tmp_path]
    text = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True, timeout=600).stdout
    story = ["Cost 150.0 s (optimal)", "Cleared: aisle_2", "New impediment: ", "Replanned", "arrived"]
    assert re.search(".*".join(map(re.escape, story)), text, re.DOTALL), text
    driven, planned = map(float, re.search(r"after ([\d.]+) s; planned: ([\d.]+) s", text).groups())
    assert driven == pytest.approx(planned, rel=0.1)
    paths = ElementTree.parse(tmp_path / "mission.svg").findall(".//{*}path")
    assert len([path for path in paths if len(path.get("d")) > 2000]) == 2, "a trail for each vehicle"


def test_the_demo_fails_when_it_cannot_run(tmp_path):
    (tmp_path / "file").touch()
    command = [sys.executable, ROOT / "scripts" / "demo.py", "--output", tmp_path / "file"]
    result = subprocess.run(command, capture_output=True, text=True, check=False, timeout=60)
    assert result.returncode == 1
    assert "The demo failed" in result.stderr
