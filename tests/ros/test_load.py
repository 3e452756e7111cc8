"""Bursts, hard requests and a soak."""

import os
import random
from pathlib import Path

from assisted_planner.srv import PlanAssisted
from planner import Code, Planner, clear, grid, site, spill


def call_all(planner, requests):
    futures = [planner.client.call_async(request) for request in requests]
    planner.ros.until(lambda: all(future.done() for future in reversed(futures)), "every answer")
    return [future.result() for future in futures]


def hard_planner(ros):
    """A planner, and a request that it cannot finish before its time limit."""
    graph = grid(30, seed=1)
    planner = Planner(ros, graph, memory_limit_mb=2000)
    planner.report(*(spill(edge) for edge in random.Random(1).sample(graph.edges, len(graph.edges) // 2)))
    fields = {"convoy_start": "0_0", "goal": "29_29", "service_starts": ["29_0", "0_29", "15_15"]}
    return planner, lambda **more: PlanAssisted.Request(**fields, solver="gpla", **more)


def test_no_report_of_a_burst_is_lost_and_the_next_plan_reflects_them_all(ros):
    graph = grid(46)
    planner = Planner(ros, graph)
    planner.report(spill(graph.edges[0]))
    last = spill("0_0-0_1", blocks_convoy=True)
    for report in [*map(spill, graph.edges[2:4000]), spill("0_0-1_0", blocks_convoy=True), last]:
        planner.reports.publish(report)
    assert planner.reports.wait_for_all_acked()
    assert planner.ask(convoy_start="0_0", goal="1_1").code == Code.UNREACHABLE
    planner.impediments(lambda listed: len(listed) == 4000)


def test_a_call_right_after_a_report_reflects_it(ros):
    planner = Planner(ros, site())
    planner.report(spill("c-d"))
    for delay in range(100):
        for stale in range(20):
            planner.reports.publish(spill("c-d", convoy_delay=1000.0 + stale))
        planner.reports.publish(spill("c-d", convoy_delay=float(delay)))
        assert planner.plan(convoy_start="a", dry_run=True).cost == 30 + delay


def test_200_calls_at_once_are_all_answered_and_the_last_one_stands(ros):
    planner = Planner(ros, site())
    planner.report(spill("b-c"))
    request = PlanAssisted.Request(convoy_start="a", goal="d", service_starts=["g"])
    responses = call_all(planner, [request] * 200)
    assert {(it.code, it.plan.cost) for it in responses} == {(Code.OK, 48)}
    assert len({it.plan.mission_id for it in responses}) == 200
    assert (
        planner.whole_plan().revision
        == responses[-1].plan.revision
        == max(it.plan.revision for it in responses)
    )


def test_hard_requests_hold_up_neither_easy_ones_nor_reports_nor_the_exit(ros):
    planner, hard = hard_planner(ros)
    futures = [planner.client.call_async(hard(time_limit=300.0, dry_run=True)) for _ in range(6)]
    planner.report(spill("0_0-0_1", convoy_delay=1.0))
    assert planner.plan(convoy_start="0_0", goal="0_1").optimal
    assert not any(future.done() for future in futures)
    assert planner.process.stop() == 0


def test_a_time_limit_gives_the_best_plan_so_far_with_its_bound(ros):
    planner, hard = hard_planner(ros)
    for response in call_all(planner, [hard(time_limit=0.5, dry_run=True)] * 8):
        assert response.code == Code.OK, response.message
        assert not response.plan.optimal and 0 < response.plan.lower_bound < response.plan.cost


def test_a_full_queue_refuses_at_once_and_cancelling_empties_it(ros):
    planner, hard = hard_planner(ros)
    futures = [planner.client.call_async(hard(time_limit=300.0)) for _ in range(1001)]
    assert ros.until(futures[-1].result).code == Code.LIMIT_EXCEEDED
    planner.cancel()
    ros.until(lambda: all(future.done() for future in futures))
    assert {future.result().code for future in futures[:-1]} == {Code.SEARCH_STOPPED}
    assert planner.plan(convoy_start="0_0", goal="0_1").optimal


def test_topics_of_vehicles_that_are_long_gone_are_withdrawn(ros):
    planner = Planner(ros, site())
    planner.plan(convoy="first", convoy_start="d")
    ros.until(lambda: ros.node.count_publishers("first/plan") == 1)
    for number in range(60):
        planner.plan(convoy=f"c{number}", convoy_start="d")
    ros.until(lambda: ros.node.count_publishers("first/plan") == 0)
    planner.orders("c59", "STOP")


def resident_megabytes(process):
    pages = int(Path(f"/proc/{process.pid}/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def soak(ros):
    """Checks that nothing is lost, and returns the process and its memory after each round."""
    graph, chance = grid(10), random.Random(5)
    planner = Planner(ros, graph)
    process, roads = planner.process.popen, graph.edges[::6]
    expected, memory = {}, []
    for _ in range(500):
        for _ in range(200):
            road, delay = chance.choice(roads), float(chance.randint(0, 60))
            planner.reports.publish(spill(road, convoy_delay=delay) if delay > 30 else clear(road))
            expected[f"{road.from_id}-{road.to_id}"] = delay
        requests = [
            PlanAssisted.Request(
                convoy=f"convoy{chance.randrange(4)}",
                convoy_start="0_0",
                goal=f"{chance.randrange(4)}_{chance.randrange(1, 4)}",
                service_starts=["2_2"],
                dry_run=chance.random() < 0.5,
            )
            for _ in range(20)
        ]
        assert {response.code for response in call_all(planner, requests)} == {Code.OK}
        memory.append(resident_megabytes(process))

    _, counts = planner.health(lambda _, counts: counts["reports"] >= 100_000)
    assert (counts["reports"], counts["refused_reports"], counts["requests"]) == (100_000, 0, 10_000)
    in_force = {road: impediment.convoy_delay for road, impediment in planner.impediments().items()}
    assert in_force == {road: delay for road, delay in expected.items() if delay > 30}
    return process, memory


def test_soak_of_100_000_reports_and_10_000_calls(ros):
    soak(ros)
