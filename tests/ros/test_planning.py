"""Requests, answers and the topics that carry a plan."""

import math

import pytest
from assisted_planner.msg import Edge, ImpedimentReport, RoadGraph, ServiceVehicle, VehiclePlan, Vertex
from harness import ROOT
from nav_msgs.msg import Path
from planner import Code, Planner, closure, pose, route, seconds, site, spill
from rcl_interfaces.msg import Log
from rclpy.qos import QoSProfile


def test_a_plan_is_answered_and_latched_for_late_controllers(ros):
    planner = Planner(ros, site())
    planner.report(spill("b-c", kind="oil"))
    plan = planner.plan(convoy_start="a", service_starts=["g"])
    assert (plan.cost, plan.lower_bound, plan.unassisted_cost, plan.optimal) == (48, 48, 60, True)
    convoy, helper = plan.vehicles
    assert [(stop.arrive, stop.depart) for stop in convoy.waypoints] == [(0, 0), (10, 14), (24, 24), (34, 34)]
    assert (convoy.role, helper.role) == (VehiclePlan.CONVOY, VehiclePlan.SERVICE)
    assert (helper.waypoints[2].repair_time, convoy.waypoints[2].impediment.kind) == (4, "oil")
    assert helper.waypoints[0].pose.orientation.z == pytest.approx(math.sin(math.pi / 4))

    assert planner.whole_plan() == plan
    assert (planner.orders("convoy", "a b !c d"), planner.orders("service1", "g b *c")) == (convoy, helper)
    path = planner.newest(Path, "convoy/path")
    assert [it.pose for it in path.poses] == [stop.pose for stop in convoy.waypoints]
    times = [seconds(it.header.stamp) - seconds(plan.header.stamp) for it in path.poses]
    assert times == pytest.approx([0, 10, 24, 34], abs=1e-5)
    assert {it.header.frame_id for it in [plan, path, *path.poses]} == {"map"}


def test_a_dry_run_starts_nothing(ros):
    planner = Planner(ros, site())
    mission = planner.plan(convoy_start="a")
    dry_run = planner.plan(convoy_start="c", dry_run=True)
    assert (route(dry_run.vehicles[0]), dry_run.mission_id, dry_run.revision) == ("c d", "", 0)
    assert planner.whole_plan() == mission


def test_each_fault_has_its_own_code_and_names_its_cause(ros):
    planner = Planner(ros)
    assert planner.ask(convoy_start="a").code == Code.NO_GRAPH
    planner.use_graph(site())
    planner.report(closure("g-b"))
    for fields, code, words in [
        ({"goal": "dd"}, Code.UNKNOWN_VERTEX, 'unknown vertex "dd"; did you mean "d"'),
        ({"goal": "g"}, Code.UNREACHABLE, "closed roads"),
        ({"time_limit": -1.0}, Code.INVALID_TIME, "time_limit is -1"),
        ({"time_limit": math.nan}, Code.INVALID_TIME, "time_limit is NaN"),
        ({"time_limit": 1000.0}, Code.LIMIT_EXCEEDED, "300 s"),
        ({"service_starts": ["a"] * 101}, Code.LIMIT_EXCEEDED, "101 service vehicles"),
        ({"solver": "fast"}, Code.INVALID_REQUEST, 'unknown solver "fast"'),
        ({"convoy": "agv-1"}, Code.INVALID_REQUEST, "cannot name a topic"),
        ({"convoy_speed": -1.0}, Code.INVALID_REQUEST, "speed is -1"),
        ({"convoy_start": ""}, Code.STALE_POSE, "no pose has been received"),
        ({"goal": "", "goal_pose": pose(30, 9)}, Code.OFF_GRAPH, "9.00 m from the nearest lane"),
        ({"goal": "", "goal_pose": pose(30, 0, "odom")}, Code.WRONG_FRAME, '"odom"'),
        ({"goal": "", "goal_pose": pose(30, 0, "")}, Code.WRONG_FRAME, '"map"'),
    ]:
        response = planner.ask(**{"convoy_start": "a", **fields})
        assert (response.code, response.plan.vehicles) == (code, []), response.message
        assert words in response.message
    assert {"b - g", "g - b"} & {planner.ask(convoy_start="a", goal="g").message[-5:]}


def test_the_features_of_a_fleet_pass_through_the_service(ros):
    planner = Planner(ros, site(), service_vehicles=["mop"], **{"vehicles.mop.repairs": ["water"]})
    planner.report(spill("b-c", kind="oil"))

    def cost(*vehicles, **fields):
        listed = [ServiceVehicle(**{"start": "g", **vehicle}) for vehicle in vehicles]
        return planner.plan(convoy_start="a", service_vehicles=listed, dry_run=True, **fields).cost

    assert [cost({}, solver=solver) for solver in ("auto", "gpla-star", "gpla")] == [48] * 3
    assert cost({}, {"start": "c"}) == 39
    assert [cost({"repairs": [kind]}) for kind in ("oil", "boxes")] == [48, 60]
    assert cost({"name": "mop"}) == 60
    assert cost({"speed": 10.0}) == 36
    assert cost({"available_at": 3.0}) == 51
    assert cost({}, service_weight=0.0) == 34
    assert cost({}, unassisted=True) == 60
    assert cost(convoy_speed=10.0) == 7

    for barred, expected in [("bars_service", 60), ("bars_convoy", 70)]:
        graph = site()
        setattr(graph.edges[1], barred, True)
        planner.use_graph(graph)
        assert cost({}) == expected


def test_poses_snap_on_their_level_and_edges_keep_their_fields(ros):
    vertices = [("up", 0.0, "L2"), ("lift2", 10.0, "L2"), ("lift1", 10.0, "L1"), ("down", 0.0, "L1")]
    edges = [
        Edge(from_id="up", to_id="lift2", length=20.0, speed_limit=0.5, one_way=True),
        Edge(from_id="lift2", to_id="lift1", extra_time=25.0),
        Edge(from_id="lift1", to_id="down", has_convoy_time=True),
    ]
    graph = RoadGraph(
        vertices=[Vertex(id=name, x=x, level=level) for name, x, level in vertices], edges=edges
    )
    planner = Planner(ros, graph)
    ends = {"goal": "", "convoy_start_pose": pose(5, 1), "goal_pose": pose(1, 0)}
    stops = planner.plan(**ends, convoy_start_level="L2", goal_level="L1").vehicles[0].waypoints
    assert [(stop.vertex, stop.level, stop.arrive) for stop in stops] == [
        ("", "L2", 0),
        ("lift2", "L2", 20),
        ("lift1", "L1", 45),
        ("down", "L1", 45),
    ]
    assert stops[1].speed_limit == 0.5
    assert "give its level" in planner.ask(**ends).message
    assert planner.ask(convoy_start="down", goal="up").code == Code.UNREACHABLE


def test_a_bad_graph_or_report_is_logged_and_changes_nothing(ros):
    planner = Planner(ros, site())
    planner.report(spill("b-c"))
    negative = site()
    negative.edges[2].convoy_time = -4.0
    for graph, words in [
        (negative, "edges[2]: convoy_time is -4"),
        (site("a-z"), 'edges[0]: unknown vertex "z"'),
        (RoadGraph(), "no vertices"),
        (RoadGraph(vertices=[Vertex()] * 1_000_001), "the limit is 1000000"),
    ]:
        planner.graphs.publish(graph)
        assert planner.logged(words).level == Log.ERROR
    for report, words in [
        (spill("b-c", convoy_delay=math.nan), "convoy_delay is NaN"),
        (spill("a-d"), 'no lane joins "a" and "d"'),
        (ImpedimentReport(action=9), "action is 9"),
    ]:
        planner.reports.publish(report)
        assert planner.logged(words).level == Log.WARN
    assert planner.plan(convoy_start="a").cost == 60
    status, counts = planner.health(lambda _, counts: counts["reports"] == 4)
    assert (status.level, counts["refused_reports"]) == (status.WARN, 3)


def test_a_volatile_graph_replaces_a_latched_one(ros):
    planner = Planner(ros, site())
    ros.publisher(RoadGraph, "road_graph", QoSProfile(depth=1)).publish(site("a-d"))
    ros.until(lambda: route(planner.plan(convoy_start="a", dry_run=True).vehicles[0]) == "a d")


def test_a_map_file_published_before_the_planner_starts_is_heard(ros):
    publisher = ros.start("map_publisher", {"map": ROOT / "examples" / "warehouse.yaml"})
    ros.until(lambda: "published" in publisher.log())
    planner = Planner(ros)
    planner.logged("using a graph")
    plan = planner.plan(convoy_start="dock", goal="bay_7", service_starts=["aisle_1"])
    assert plan.vehicles[0].waypoints[-1].vertex == "bay_7"
    assert publisher.stop() == 0


def test_the_map_publisher_names_a_file_that_it_cannot_read(ros):
    publisher = ros.start("map_publisher", {"map": ros.folder / "absent.yaml"})
    assert publisher.wait() == 2
    assert "absent.yaml" in publisher.log()
