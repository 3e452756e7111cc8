"""The RMF adapter, between the real planner and a stand-in for an RMF fleet adapter."""

import signal

from harness import DEEP, LATCHED
from planner import PLACES, Planner, clear, site, spill
from rmf_building_map_msgs.msg import Graph, GraphEdge, GraphNode, Param
from rmf_fleet_msgs.msg import LaneRequest, LaneStates

LANES = ["ab", "ba", "bc", "cb", "cd", "dc"]


class Fleet:
    """Publishes and heeds what RMF's full-control adapter does."""

    def __init__(self, ros, name, closed=()):
        self.name, self.closed, self.requests = name, {LANES.index(lane) for lane in closed}, []
        level = [Param(name="map_name", type=Param.TYPE_STRING, value_string="L1")]
        vertices = [GraphNode(x=float(x), y=float(y), params=level) for x, y in PLACES.values()]
        edges = [GraphEdge(v1_idx=list(PLACES).index(a), v2_idx=list(PLACES).index(b)) for a, b in LANES]
        self.graphs = ros.publisher(Graph, "nav_graphs", LATCHED, 0)
        self.graphs.publish(Graph(name=name, vertices=vertices, edges=edges))
        self.states = ros.publisher(LaneStates, "lane_states", LATCHED, 0)
        ros.node.create_subscription(LaneRequest, "lane_closure_requests", self.heed, DEEP)
        self.publish()

    def publish(self):
        self.states.publish(LaneStates(fleet_name=self.name, closed_lanes=sorted(self.closed)))

    def heed(self, request):
        if request.fleet_name == self.name:
            self.requests.append(request)
            self.closed = self.closed - set(request.open_lanes) | set(request.close_lanes)
            self.publish()

    def lanes(self):
        return {LANES[lane] for lane in self.closed}


def test_closures_keep_in_step_both_ways_through_a_restart(ros):
    fleet, other = Fleet(ros, "carts", ["dc"]), Fleet(ros, "lifts", ["ab"])
    planner = Planner(ros, site())
    adapter = ros.start("rmf_adapter", {"fleet": "carts"})

    def settle(roads, lanes):
        def kinds():
            return {road: impediment.kind for road, impediment in planner.impediments().items()}

        ros.until(lambda: (kinds(), fleet.lanes()) == (roads, lanes), f"{roads} and {lanes}")

    settle({"c-d": "rmf:carts"}, {"dc"})
    assert "c - d" in planner.ask(convoy_start="a", service_starts=["g"]).message
    planner.report(spill("b-c", blocks_convoy=True, kind="spill"))
    settle({"b-c": "spill", "c-d": "rmf:carts"}, {"bc", "cb", "dc"})

    # Each side tries to open what the other has closed.
    closed_at = planner.impediments()["c-d"].reported
    planner.reports.publish(clear("c-d"))
    fleet.heed(LaneRequest(fleet_name="carts", open_lanes=[LANES.index("bc")]))
    ros.until(lambda: (again := planner.impediments().get("c-d")) and again.reported != closed_at)
    settle({"b-c": "spill", "c-d": "rmf:carts"}, {"bc", "cb", "dc"})

    adapter.stop(signal.SIGKILL)
    planner.report(clear("b-c"))
    ros.start("rmf_adapter", {"fleet": "carts"})
    settle({"c-d": "rmf:carts"}, {"dc"})
    operator = ros.publisher(LaneRequest, "lane_closure_requests", DEEP, 3)
    operator.publish(LaneRequest(fleet_name="carts", open_lanes=[LANES.index("dc")]))
    settle({}, set())
    asked = {lane for request in fleet.requests for lane in request.close_lanes}
    assert asked == {LANES.index("bc"), LANES.index("cb")} and not other.requests


def test_it_needs_the_name_of_a_fleet(ros):
    adapter = ros.start("rmf_adapter")
    assert adapter.wait() == 2 and "give the RMF fleet's name" in adapter.log()
