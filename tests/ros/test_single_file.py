"""The planner in single file, with vehicles that the test moves by hand."""

import signal
import subprocess

import pytest
from assisted_planner.msg import (
    LaneZone,
    MissionStatus,
    Place,
    SiteMap,
    VehicleList,
    VehiclePlan,
    VehicleProgress,
    VehicleRoute,
    VehicleStatus,
)
from harness import LATCHED, ROOT, executable
from nav_msgs.msg import Odometry, Path
from planner import PLACES, Code, Planner, route, site
from visualization_msgs.msg import MarkerArray

FLEET = {"traffic": "single_file", "convoys": ["one", "two"]}


class Vehicle:
    def __init__(self, planner, name, vertex):
        self.planner, self.name = planner, name
        self.odometry = planner.ros.publisher(Odometry, f"{name}/odom")
        self.progress = planner.ros.publisher(VehicleProgress, f"{name}/progress")
        self.until(lambda it: self.show(vertex) or it.vertex == vertex)

    def show(self, vertex):
        message = Odometry()
        message.header.frame_id = "map"
        message.pose.pose.position.x, message.pose.pose.position.y = map(float, PLACES[vertex])
        self.odometry.publish(message)

    def until(self, condition):
        def find(listed):
            return next((it for it in listed.vehicles if it.name == self.name and condition(it)), None)

        return find(self.planner.newest(VehicleList, "vehicles", find))

    def drive(self, stretch, to):
        """Waits for that stretch, and reports a vertex of it."""
        plan = self.planner.orders(self.name, stretch)
        progress = VehicleProgress(revision=plan.revision, reached=stretch.split().index(to))
        self.until(lambda it: self.progress.publish(progress) or it.vertex == to)
        self.show(to)


def fleet(planner, starts):
    return [Vehicle(planner, name, start) for name, start in zip(FLEET["convoys"], starts, strict=True)]


def test_a_vehicle_gets_only_what_is_released_and_the_next_waits_for_it(ros):
    planner = Planner(ros, site(), **FLEET)
    one, two = fleet(planner, "ag")
    plan = planner.plan(convoy="one")
    assert route(plan.vehicles[0]) == "a b c d"
    assert planner.orders("one", "a b c").revision == plan.revision
    whole = planner.newest(VehicleRoute, "one/route")
    assert (route(whole.plan), whole.released, whole.single_file) == ("a b c d", 3, True)
    assert len(planner.newest(Path, "one/path").poses) == 3
    assert route(planner.whole_plan().vehicles[0]) == "a b c"

    planner.plan(convoy="two", goal="e")
    assert two.until(lambda it: it.waits_for == "one").activity == VehicleStatus.WAITING
    assert planner.newest(VehicleList, "vehicles").single_file
    planner.newest(MarkerArray, "markers", lambda it: "released" in {marker.ns for marker in it.markers})
    one.drive("a b c", "b")
    planner.orders("one", "b c d")
    assert route(planner.newest(VehiclePlan, "two/plan")) == "g"
    one.drive("b c d", "d")
    two.drive("g b e", "e")
    planner.mission(plan.mission_id, lambda it: it.state == MissionStatus.ARRIVED)
    planner.orders("two", "STOP")


def test_nothing_is_released_twice_after_a_kill(ros):
    planner = Planner(ros, site(), **FLEET)
    one, _ = fleet(planner, "ag")
    revision = planner.plan(convoy="one").revision
    planner.plan(convoy="two", goal="e")
    planner.process.stop(signal.SIGKILL)

    planner = Planner(ros, **FLEET)
    ros.until(lambda: "restored" in planner.process.log())
    planner.use_graph(site())
    two = Vehicle(planner, "two", "g")
    two.until(lambda it: it.waits_for == "one")
    assert planner.orders("one", "a b c").revision == revision
    assert route(planner.newest(VehiclePlan, "two/plan")) in ("g", "HOLD")
    one.planner = planner
    one.drive("a b c", "c")
    planner.orders("two", "g b e")


def test_zones_and_names_come_with_their_graph_and_outlast_its_copy(ros):
    planner = Planner(ros, **FLEET)
    maps, graphs = ros.publisher(SiteMap, "site_map", LATCHED), planner.graphs
    graphs.publish(site())
    places = [Place(vertex="f", zone="door"), Place(vertex="d", names=["shipping"])]
    maps.publish(SiteMap(graph=site(), places=places, lanes=[LaneZone(edge=2, zone="door")]))
    planner.newest(SiteMap, "active_map", lambda it: it.lanes)
    graphs.publish(site())
    fleet(planner, "af")
    answer = planner.ask(convoy="one", goal="shipping")
    assert answer.code == Code.OK and "two is in the way" in answer.message

    maps.publish(SiteMap(graph=site(), places=[Place(vertex="nowhere", zone="door")]))
    planner.health(lambda status, _: 'places[0]: the graph has no vertex "nowhere"' in status.message)
    assert planner.newest(SiteMap, "active_map").lanes


def test_the_map_publisher_passes_on_where_nobody_parks(ros):
    planner = Planner(ros, **FLEET)
    seen = ros.collect(SiteMap, "active_map")
    ros.start("map_publisher", {"map": ROOT / "examples" / "narrow_aisles.yaml"})
    assert sum(place.no_parking for place in ros.until(lambda: seen)[0].places) == 10
    planner.health(lambda status, _: "nobody is kept apart from one" in status.message)
    assert planner.process.log().count("using a graph") == 1


def test_a_vehicle_that_is_not_followed_is_refused_and_told_how(ros):
    planner = Planner(ros, site(), **FLEET)
    answer = planner.ask(convoy="three", convoy_start="a")
    assert answer.code == Code.INVALID_REQUEST and "parameter convoys" in answer.message
    answer = planner.ask(convoy="one")
    assert answer.code == Code.STALE_POSE and "one/odom" in answer.message


def test_an_idle_vehicle_is_sent_home(ros):
    planner = Planner(ros, site(), **FLEET, **{"vehicles.two.home": "a"})
    _, two = fleet(planner, "dg")
    planner.orders("two", "g b a")
    two.until(lambda it: it.activity == VehicleStatus.GOING_HOME)


@pytest.mark.parametrize(("name", "value"), [("traffic", "single-file"), ("clearance", -1)])
def test_refuses_a_bad_parameter_by_name(ros, name, value):
    process = ros.start("planner_node", {name: value})
    assert process.wait() == 2
    assert f"parameter {name}:" in process.log()


def test_the_parameters_printed_for_a_scenario_suit_every_node_that_the_launch_gives_them_to(ros):
    scenario, file = ROOT / "examples" / "narrow_aisles.yaml", ros.folder / "planner.yaml"
    program = executable("planner_node").parents[2] / "bin" / "assisted-planner"
    file.write_bytes(subprocess.check_output([program, "world", "--planner", scenario]))
    maps, lists = ros.collect(SiteMap, "active_map"), ros.collect(VehicleList, "vehicles")
    nodes = [
        ros.start("planner_node", arguments=["--params-file", file]),
        ros.start("map_publisher", {"map": scenario}, ["--params-file", file]),
    ]
    ros.until(lambda: maps and lists, "the map and the vehicles")
    assert lists[-1].single_file and len(lists[-1].vehicles) == 6
    assert not [
        line
        for node in nodes
        for line in node.log().splitlines()
        if "WARN" in line and ": parameter " in line
    ]


def test_the_list_of_vehicles_names_the_frame_of_a_map_that_comes_late(ros):
    planner = Planner(ros, **FLEET)
    assert planner.newest(VehicleList, "vehicles").header.frame_id == ""
    planner.use_graph(site())
    assert planner.newest(VehicleList, "vehicles", lambda it: it.header.frame_id).header.frame_id == "map"
