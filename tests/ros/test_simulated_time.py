"""The planner on a clock that the test sets."""

import pytest
from assisted_planner.msg import VehiclePlan
from builtin_interfaces.msg import Time
from planner import Planner, clear, closure, route, seconds, site, spill
from rosgraph_msgs.msg import Clock


class Simulated(Planner):
    def __init__(self, ros):
        super().__init__(ros, site(), ["-r", "/clock:=clock"], use_sim_time=True, replan_delay=0.5)
        self.clock = ros.publisher(Clock, "clock")

    def set_time(self, sec):
        def has_arrived():
            self.clock.publish(Clock(clock=Time(sec=sec)))
            return seconds(self.plan(convoy_start="a", goal="a", dry_run=True).header.stamp) == sec

        self.ros.until(has_arrived, "the clock")


@pytest.fixture
def planner(ros):
    return Simulated(ros)


def test_a_missing_clock_shows_in_the_diagnostics(planner):
    planner.health(lambda status, _: status.level == status.WARN and "/clock" in status.message)
    planner.set_time(100)
    planner.health(lambda status, _: status.level == status.OK)


def test_a_burst_of_reports_makes_one_replan(planner):
    planner.set_time(100)
    planner.plan(convoy_start="a")
    planner.orders("convoy", "a b c d")
    for delay in range(1, 20):
        planner.report(spill("b-c", convoy_delay=float(delay)))
    planner.set_time(101)
    assert planner.orders("convoy", "a b *c d").waypoints[2].repair_time == 19
    assert len(planner.heard["convoy/plan"]) == 2


def test_a_report_expires_by_that_clock_even_after_a_jump_back(planner):
    planner.set_time(1000)
    planner.report(closure("b-c", valid_for=50.0), spill("g-b", stamp=Time(sec=1000)))
    first = planner.plan(convoy_start="a")
    assert route(first.vehicles[0]) == "a b e f c d"

    planner.set_time(10)
    planner.logged("the clock went back by 990.0 s")
    planner.report(clear("g-b", stamp=Time(sec=11)))
    assert seconds(planner.impediments()["b-c"].expires) == 60
    planner.set_time(12)
    retimed = planner.newest(VehiclePlan, "convoy/plan", lambda plan: plan.revision > first.revision)
    assert seconds(retimed.header.stamp) == 12

    planner.set_time(60)
    planner.impediments(lambda listed: not listed)
    planner.set_time(61)
    planner.orders("convoy", "a b c d")
