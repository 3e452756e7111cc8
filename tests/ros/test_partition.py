"""Single file on three hosts: the planner and two robots, with 10% loss and a partition."""

import bisect
import re
import sys
import time
from pathlib import Path

import pytest
from hosts import ENVIRONMENT, PARTITION_SECONDS, three_hosts
from remote_robot import GOALS

CLEARANCE, TRACKING_ERROR = 0.6, 0.2


def track(robot):
    """Each moment, with where the robot truly was."""
    rows = re.findall(r"^at (\S+) (\S+)\n", robot.log(), re.MULTILINE)
    return [tuple(map(float, row)) for row in rows] or [(0.0, 0.0)]


def test_a_robot_that_is_cut_off_stops_on_its_stretch_and_nobody_enters_that(ros):
    hosts = three_hosts(ros)
    script = [*ENVIRONMENT, sys.executable, Path(__file__).with_name("remote_robot.py")]
    roles = {"planner": [], "leader": ["leader", 2], "trailer": ["trailer", 0]}
    for name in roles:
        (ros.folder / name).mkdir()
    planner, leader, trailer = (
        ros.run([*host.enter, *script, ros.folder / name, "/site", *role])
        for host, (name, role) in zip(hosts, roles.items(), strict=True)
    )
    ros.until(lambda: track(leader)[-1][1] > 4.3 and track(trailer)[-1][1] > 0.5, "both to drive", 240)

    hosts[1].cut_off()
    heals, was_at = time.monotonic() + PARTITION_SECONDS, track(leader)[-1][1]
    ros.until(lambda: time.monotonic() > heals and len({x for _, x in track(leader)[-20:]}) == 1)
    stands_at = track(leader)[-1][1]
    end = round(stands_at)
    assert was_at < stands_at == pytest.approx(end, abs=0.15)
    assert end < GOALS["leader"] and re.search(rf"^released .* v{end}$", planner.log(), re.MULTILINE)
    # The planner last heard of it at this vertex, or at an earlier one.
    assert track(trailer)[-1][1] < int(was_at + 0.3) - CLEARANCE
    hosts[1].reconnect()

    for robot, goal in zip((leader, trailer), GOALS.values(), strict=True):
        ros.until(lambda it=robot, x=goal: abs(track(it)[-1][1] - x) < 0.15, "an arrival", 240)
    ahead = track(leader)
    gaps = [ahead[max(0, bisect.bisect(ahead, row) - 1)][1] - row[1] for row in track(trailer)]
    print(
        f"cut off at {was_at:.2f} m, stopped at {stands_at:.2f} m of {end:.0f}; least gap {min(gaps):.2f} m"
    )
    assert min(gaps) > CLEARANCE - TRACKING_ERROR
