"""Three convoys and a sweeper between solid racks 1.2 m apart, judged by Gazebo's own poses and contacts."""

import itertools
import math

import pytest
import yaml
from geometry_msgs.msg import Twist
from nodes import NARROW_AISLES
from runs import LONGEST_MISSION, SWEEPER, gazebo

SITE = yaml.safe_load(NARROW_AISLES.read_text())
PLACES = {vertex["id"]: (vertex["x"], vertex["y"]) for vertex in SITE["graph"]["vertices"]}
SWEEPER_ONLY = [{"name": "sweeper", "start": "park_1", "speed": 1.5}]


@pytest.fixture
def scenario(tmp_path):
    file = tmp_path / "scenario.yaml"
    file.write_text(yaml.safe_dump(SITE | {"convoys": SITE["convoys"][:3], "service_vehicles": SWEEPER_ONLY}))
    return file


def test_all_arrive_with_no_contact(scenario):
    frames = []
    with gazebo("narrow", scenario=scenario) as (nodes, bridge):
        frames.append(bridge.step())
        nodes.start_site(scenario)
        nodes.start("scenario_runner", "runner", scenario=str(scenario))

        def has_ended():
            frames.append(bridge.step())
            moved = (it for it in frames[::50] if math.dist(it.positions["sweeper"], PLACES["park_1"]) > 0.2)
            assert frames[-1].time - next(moved, frames[-1]).time < LONGEST_MISSION
            return nodes.processes["runner"].poll() == 0

        nodes.wait("end of the runner", lambda: any(has_ended() for _ in range(100)), timeout=900)
        frames += [bridge.step() for _ in range(25)]
        print(nodes.log("runner"))
    pairs = (pair for frame in frames for pair in itertools.combinations(frame.positions.values(), 2))
    closest = min(math.dist(*pair) for pair in pairs)
    print(f"the centres came within {closest:.2f} m")
    for convoy in SITE["convoys"][:3]:
        assert math.dist(frames[-1].positions[convoy["name"]], PLACES[convoy["goal"]]) < 0.2
    assert not [touch for frame in frames for touch in frame.touches]
    assert closest > SITE["traffic"]["clearance"]


def test_the_racks_are_solid_and_a_touch_is_seen(scenario):
    backwards = Twist()
    backwards.linear.x = -0.5
    with gazebo("racks", scenario=scenario) as (_, bridge):
        frames = [bridge.step({SWEEPER: backwards}) for _ in range(200)]
    assert any("racks" in touch for frame in frames for touch in frame.touches)
    assert math.dist(frames[-1].positions["sweeper"], PLACES["park_1"]) < 0.4
