"""The planner's latency beside that of an empty r2r service, in one run.

./run ros-test tests/ros/bench_round_trip.py -s
"""

import random
import statistics
import time

from assisted_planner.msg import VehiclePlan
from assisted_planner.srv import PlanAssisted
from harness import LATCHED, PATIENCE, ROOT
from planner import Code, Planner, grid, spill
from rclpy.impl.implementation_singleton import rclpy_implementation as rcl

YARDSTICK = ROOT / ".work/build/assisted_planner/cargo/release/empty_service"
WARM_UP, ROUNDS = 100, 1000
# Lets the planner finish publishing, so that each call finds it idle, as each finds the empty service.
PAUSE = 0.005
# In empty round trips, until the reply arrives.
TARGETS = {"dry run": 2, "mission": 3, "report to new plan": 5}


def timed(ros, send, decode, add_to):
    """Milliseconds until the reply is in the client's process, and until Python has decoded it."""
    waiting = rcl.WaitSet(1, 0, 0, 1, 0, 0, ros.node.context.handle)
    time.sleep(PAUSE)
    add_to(waiting)
    started = time.perf_counter()
    reply = send()
    waiting.wait(int(PATIENCE * 1e9))
    arrived = time.perf_counter()
    reply = decode(reply)
    return reply, (1e3 * (arrived - started), 1e3 * (time.perf_counter() - started))


def test_round_trip(ros):
    graph = grid(10)
    planner = Planner(ros, graph, replan_delay=0, time_limit=1)
    # A line of spills across the warehouse, so that the service vehicle has work, and ten more.
    line = [edge for edge in graph.edges if edge.from_id[0] == "4" and edge.to_id[0] == "5"]
    planner.report(*map(spill, line + random.Random(1).sample(graph.edges, 10)))
    for subscription in list(ros.node.subscriptions):
        ros.node.destroy_subscription(subscription)
    ros.run([YARDSTICK, "--ros-args", "-r", f"__ns:={ros.namespace}"])
    empty = ros.client(PlanAssisted, "empty")
    fields = {"convoy_start": "0_0", "goal": "9_9", "service_starts": ["5_0"]}

    def call(client, request):
        def decode(future):
            header, response = client.handle.take_response(PlanAssisted.Response)
            client.remove_pending_request(future)
            return response

        return timed(ros, lambda: client.call_async(request), decode, lambda it: it.add_client(client.handle))

    times = {"empty service": [], "dry run": [], "mission": [], "report to new plan": []}
    for _ in range(WARM_UP + ROUNDS):
        for name, client in [
            ("empty service", empty),
            ("dry run", planner.client),
            ("mission", planner.client),
        ]:
            response, taken = call(client, PlanAssisted.Request(**fields, dry_run=name == "dry run"))
            assert response.code == Code.OK
            times[name].append(taken)
    plan = response.plan
    assert plan.optimal and plan.cost < plan.unassisted_cost

    heard = []
    orders = ros.node.create_subscription(VehiclePlan, "convoy/plan", heard.append, LATCHED)
    ros.until(lambda: heard)
    road = next(stop.impediment for stop in plan.vehicles[0].waypoints if stop.needs_cleared)
    for number in range(WARM_UP + ROUNDS):
        report = spill(road, convoy_delay=31.0 + number % 2)
        replanned, taken = timed(
            ros,
            lambda report=report: planner.reports.publish(report),
            lambda _: orders.handle.take_message(VehiclePlan, False)[0],
            lambda it: it.add_subscription(orders.handle),
        )
        assert report.convoy_delay in [stop.impediment.convoy_delay for stop in replanned.waypoints]
        times["report to new plan"].append(taken)

    medians = {
        name: [statistics.median(column) for column in zip(*rows[WARM_UP:], strict=True)]
        for name, rows in times.items()
    }
    waypoints = sum(len(vehicle.waypoints) for vehicle in plan.vehicles)
    print(f"\n100 vertices, {waypoints} waypoints, a search of {1e3 * plan.solve_seconds:.2f} ms")
    print(f"{'median':20}{'until it arrives':>20}{'decoded by rclpy':>20}")
    for name, row in medians.items():
        cells = (
            f"{ms:.2f} ms {ms / base:4.1f}x" for ms, base in zip(row, medians["empty service"], strict=True)
        )
        print(f"{name:20}" + "".join(f"{cell:>20}" for cell in cells))
    ratios = {name: medians[name][0] / medians["empty service"][0] for name in TARGETS}
    missed = {name: round(ratio, 2) for name, ratio in ratios.items() if ratio > TARGETS[name]}
    assert not missed
