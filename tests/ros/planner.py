"""A running planner, and the small site that most of its tests use.

      e --- f        The top road is 20 m from the main one,
      |     |        and every other lane is 10 m long.
a --- b --- c --- d  A convoy drives 1 m/s,
      |              and a service vehicle 2 m/s.
      g
"""

import functools
import random

from assisted_planner.msg import (
    AssistedPlan,
    Edge,
    ImpedimentList,
    ImpedimentReport,
    MissionList,
    RoadGraph,
    VehiclePlan,
    Vertex,
)
from assisted_planner.srv import CancelMission, PlanAssisted
from diagnostic_msgs.msg import DiagnosticArray
from geometry_msgs.msg import PoseStamped
from harness import DEEP, LATCHED, LATCHED_LOG
from rcl_interfaces.msg import Log
from rcl_interfaces.srv import SetParameters
from rclpy.parameter import Parameter

Code = PlanAssisted.Response
PLACES = {"a": (0, 0), "b": (10, 0), "c": (20, 0), "d": (30, 0), "e": (10, 20), "f": (20, 20), "g": (10, -10)}
LANES = "a-b b-c c-d b-e e-f f-c g-b"
# Nothing times out by itself, so a slow machine changes no outcome.
PARAMETERS = {
    "convoy_speed": 1,
    "service_speed": 2,
    "time_limit": 60,
    "late_tolerance": 10_000,
    "pose_timeout": 10_000,
}


def site(lanes=LANES):
    vertices = [Vertex(id=name, x=float(x), y=float(y)) for name, (x, y) in PLACES.items()]
    return RoadGraph(
        vertices=vertices, edges=[Edge(from_id=lane[0], to_id=lane[2]) for lane in lanes.split()]
    )


def grid(size, seed=None):
    """Vertices named x_y, 3 m apart. With a seed, lanes take random times like the paper's."""
    graph, chance = RoadGraph(), random.Random(seed)
    for x in range(size):
        for y in range(size):
            graph.vertices.append(Vertex(id=f"{x}_{y}", x=3.0 * x, y=3.0 * y))
            for to_x, to_y in ((x + 1, y), (x, y + 1)):
                if max(to_x, to_y) < size:
                    times = (
                        {"convoy_time": float(chance.randint(10, 14)), "service_time": 1.0} if seed else {}
                    )
                    graph.edges.append(Edge(from_id=f"{x}_{y}", to_id=f"{to_x}_{to_y}", **times))
    return graph


def spill(road, **fields):
    """30 s for the convoy, or 4 s for a service vehicle, on a road such as b-c."""
    from_id, to_id = road.split("-") if isinstance(road, str) else (road.from_id, road.to_id)
    return ImpedimentReport(
        from_id=from_id, to_id=to_id, **{"convoy_delay": 30.0, "service_delay": 4.0, **fields}
    )


def closure(road, **fields):
    return spill(road, blocks_convoy=True, blocks_service=True, **fields)


def clear(road, **fields):
    return spill(road, action=ImpedimentReport.CLEAR, **fields)


def pose(x, y, frame="map"):
    stamped = PoseStamped()
    stamped.header.frame_id = frame
    stamped.pose.position.x, stamped.pose.position.y = float(x), float(y)
    return stamped


def seconds(stamp):
    return stamp.sec + stamp.nanosec / 1e9


def route(plan):
    """Such as ". b *c !d": a start in mid-lane, then a free leg, a repair, and one that needs clearing."""
    if plan.command != VehiclePlan.DRIVE:
        return {VehiclePlan.HOLD: "HOLD", VehiclePlan.STOP: "STOP"}[plan.command]
    return " ".join(
        "*" * stop.repairs + "!" * stop.needs_cleared + (stop.vertex or ".") for stop in plan.waypoints
    )


class Planner:
    def __init__(self, ros, graph=None, arguments=(), prefix=(), **parameters):
        self.ros = ros
        self.process = ros.start("planner_node", {**PARAMETERS, **parameters}, arguments, prefix)
        self.name = f"{ros.namespace}/assisted_planner"
        self.client = ros.client(PlanAssisted, "plan_assisted")
        self.heard = {}
        if graph:
            self.use_graph(graph)

    @functools.cached_property
    def graphs(self):
        return self.ros.publisher(RoadGraph, "road_graph", LATCHED)

    @functools.cached_property
    def reports(self):
        return self.ros.publisher(ImpedimentReport, "impediments")

    def use_graph(self, graph):
        line = f"using a graph of {len(graph.vertices)} vertices and {len(graph.edges)} edges"
        before = self.process.log().count(line)
        self.graphs.publish(graph)
        self.ros.until(lambda: self.process.log().count(line) > before, "the graph")

    def report(self, *reports):
        """Publishes reports that are to be accepted, and waits until the last one shows."""
        for report in reports:
            self.reports.publish(report)
        road = f"{report.from_id}-{report.to_id}"
        wanted = None if report.action else (report.convoy_delay, report.blocks_convoy)

        def terms():
            found = self.impediments().get(road)
            return found and (found.convoy_delay, found.blocks_convoy)

        self.ros.until(lambda: terms() == wanted, f"the report about {road}")

    def ask(self, **fields):
        return self.ros.call(self.client, PlanAssisted.Request(**{"goal": "d", **fields}))

    def plan(self, **fields):
        response = self.ask(**fields)
        assert response.code == Code.OK, response.message
        return response.plan

    def cancel(self, **fields):
        return self.ros.call(
            self.ros.client(CancelMission, "cancel_mission"), CancelMission.Request(**fields)
        )

    def set(self, name, value):
        request = SetParameters.Request(parameters=[Parameter(name, value=value).to_parameter_msg()])
        return self.ros.call(self.ros.client(SetParameters, f"{self.name}/set_parameters"), request).results[
            0
        ]

    def history(self, kind, topic, qos=LATCHED_LOG):
        if topic not in self.heard:
            self.heard[topic] = self.ros.collect(kind, topic, qos)
        return self.heard[topic]

    def newest(self, kind, topic, condition=lambda _: True):
        """The newest message on a latched topic, once it meets the condition."""
        messages = self.history(kind, topic)
        try:
            self.ros.until(lambda: messages and condition(messages[-1]), topic)
        except AssertionError as error:
            raise AssertionError(f"{error}; the newest is {str(messages[-1:])[:2000]}") from None
        return messages[-1]

    def orders(self, vehicle, expected):
        return self.newest(VehiclePlan, f"{vehicle}/plan", lambda plan: route(plan) == expected)

    def whole_plan(self, condition=lambda _: True):
        return self.newest(AssistedPlan, "plan", condition)

    def impediments(self, condition=lambda _: True):
        listed = self.newest(ImpedimentList, "active_impediments", lambda it: condition(it.impediments))
        return {f"{it.from_id}-{it.to_id}": it for it in listed.impediments}

    def mission(self, mission_id, condition=lambda _: True):
        def find(listed):
            return next((it for it in listed.missions if it.mission_id == mission_id and condition(it)), None)

        return find(self.newest(MissionList, "missions", find))

    def health(self, condition=lambda status, counts: True):
        """The next entry on /diagnostics that meets the condition, and its counts."""
        arrays = self.history(DiagnosticArray, "/diagnostics", DEEP)
        arrays.clear()

        def find():
            for status in (status for array in arrays for status in array.status if status.name == self.name):
                counts = {pair.key: int(pair.value) for pair in status.values}
                if condition(status, counts):
                    return status, counts

        return self.ros.until(find, "diagnostics")

    def logged(self, words):
        """The entry on /rosout that has these words."""
        entries, logger = self.history(Log, "/rosout"), self.name[1:].replace("/", ".")
        found = lambda: next((it for it in entries if it.name == logger and words in it.msg), None)  # noqa: E731
        return self.ros.until(found, f"{words!r} on /rosout")
