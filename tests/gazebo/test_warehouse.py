"""The warehouse mission with real physics. Verdicts rest on Gazebo's own poses and contacts."""

import math

import pytest
import yaml
from assisted_planner.msg import Impediment, ImpedimentList, ImpedimentReport
from geometry_msgs.msg import Twist
from nodes import LATCHED, WAREHOUSE, seconds
from runs import SWEEPER, drive, gazebo, obstacle, obstacles

GRAPH = yaml.safe_load(WAREHOUSE.read_text())["graph"]
PLACES = {vertex["id"]: complex(vertex["x"], vertex["y"]) for vertex in GRAPH["vertices"]}
ROADS = [frozenset((edge["from"], edge["to"])) for edge in GRAPH["edges"]]
RADIUS, LANE_WIDTH = 0.25, 3.0
# How far from a centre line a robot's centre can be while all of it is in the lane.
REACH = LANE_WIDTH / 2 - RADIUS
RUNS = ["assisted", "unassisted", "held_up", "dropped"]


@pytest.fixture(scope="module")
def assisted(request):
    return drive("assisted", camera=request.config.getoption("--pictures"))


@pytest.fixture(scope="module")
def unassisted():
    return drive("unassisted", unassisted=True)


@pytest.fixture(scope="module")
def held_up():
    return drive("held_up", hold_up=(2, 22))


@pytest.fixture(scope="module")
def dropped():
    pallet = ImpedimentReport(from_id="rack_7", to_id="bay_7", convoy_delay=60.0, service_delay=6.0)
    return drive("dropped", drop=(50, pallet))


def driven(run):
    """Seconds until the convoy was on its goal."""
    at_goal = (f for f in run.frames if abs(complex(*f.positions["convoy"]) - PLACES["bay_7"]) < 0.15)
    return next(at_goal).time - run.start


def road_of(impediment):
    return frozenset((impediment.from_id, impediment.to_id))


def is_on(road, point):
    a, b = (PLACES[end] for end in road)
    share = min(1, max(0, ((point - a) / (b - a)).real))
    return abs(a + share * (b - a) - point) <= REACH


def in_force(messages, time):
    return next((m for m in reversed(messages) if seconds(m.header.stamp) <= time), None)


def trespasses(run, names=None):
    """Each moment at which a robot is neither on a junction, a clear lane, nor one that it repairs."""
    for frame in (frame for frame in run.frames if frame.time >= run.start):
        impeded = {road_of(i) for i in in_force(run.mission.lists, frame.time).impediments}
        plan = in_force(run.mission.plans, frame.time)
        for name, position in frame.positions.items():
            point, worker = complex(*position), (names or {}).get(name, name)
            legs = [w for vehicle in plan.vehicles if vehicle.vehicle == worker for w in vehicle.waypoints]
            barred = impeded - {road_of(leg.impediment) for leg in legs if leg.repairs}
            on_lane = any(is_on(road, point) for road in ROADS if road not in barred)
            if not on_lane and all(abs(point - place) > REACH for place in PLACES.values()):
                yield frame.time, name, position


def test_the_convoy_arrives_within_a_tenth_of_its_planned_time(assisted):
    print(f"planned {assisted.planned:.1f} s, driven {driven(assisted):.1f} s")
    assert driven(assisted) == pytest.approx(assisted.planned, rel=0.1)


def test_the_convoy_arrives_sooner_than_without_help(assisted, unassisted):
    print(f"assisted {driven(assisted):.1f} s, unassisted {driven(unassisted):.1f} s")
    assert driven(unassisted) == pytest.approx(unassisted.planned, rel=0.1)
    assert driven(assisted) < driven(unassisted)


@pytest.mark.parametrize("name", ["assisted", "unassisted"])
def test_normal_driving_causes_no_replan(name, request):
    plans = request.getfixturevalue(name).mission.plans
    assert len([plan for plan in plans if plan.vehicles and plan.vehicles[0].waypoints]) == 1


def test_the_mission_completes_when_the_service_vehicle_is_held_up(held_up):
    print(f"held up for 20 s: {driven(held_up):.1f} s")
    during = [f.positions["sweeper"] for f in held_up.frames if 3 < f.time - held_up.start < 22]
    assert math.dist(during[0], during[-1]) < 0.05
    assert driven(held_up) > held_up.planned + 5


@pytest.mark.parametrize("name", RUNS)
def test_no_robot_touches_another(name, request):
    frames = request.getfixturevalue(name).frames
    nearest = min(math.dist(*frame.positions.values()) for frame in frames)
    print(f"{name}: the hulls came within {nearest - 2 * RADIUS:.2f} m")
    assert not [touch for frame in frames for touch in frame.touches]
    assert nearest > 2 * RADIUS


@pytest.mark.parametrize("name", RUNS)
def test_no_robot_enters_an_uncleared_road_that_it_is_not_repairing(name, request):
    assert next(trespasses(request.getfixturevalue(name)), None) is None


def test_obstacles_appear_when_reported_and_vanish_when_cleared(dropped):
    print(f"with a new impediment: {driven(dropped):.1f} s")
    assert len(obstacles(dropped.frames[0])) == 4
    shown = [frame for frame in dropped.frames if obstacle("rack_7", "bay_7") in frame.models]
    assert shown[0].time > dropped.start + 50
    assert obstacles(dropped.frames[-1]) == {obstacle("bay_2", "bay_3"), obstacle("bay_5", "bay_6")}


def test_an_obstacle_that_is_cleared_and_reported_again_stays():
    with gazebo("again") as (nodes, bridge):
        lists = nodes.node.create_publisher(ImpedimentList, "active_impediments", LATCHED)

        def show(*roads):
            lists.publish(ImpedimentList(impediments=[Impediment(from_id=a, to_id=b) for a, b in roads]))
            wanted = {obstacle(*road) for road in roads}
            nodes.wait(f"match with {wanted}", lambda: obstacles(bridge.step()) == wanted)

        show(("bay_2", "bay_3"))
        for _ in range(8):
            show()
            show(("bay_2", "bay_3"))
            assert all(obstacles(bridge.step()) for _ in range(100))


def test_the_check_of_roads_can_fail(assisted):
    assert next(trespasses(assisted, names={"sweeper": "convoy"}))[1] == "sweeper"


def test_gazebo_reports_a_touch():
    backwards = Twist()
    backwards.linear.x = -0.5
    with gazebo("touch") as (_, bridge):
        assert any(bridge.step({SWEEPER: backwards}).touches for _ in range(500))
