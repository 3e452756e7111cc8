"""A closed road stays closed, whoever reports it and however."""

import signal

from assisted_planner.msg import ImpedimentReport
from assisted_planner.srv import ReportImpediment
from builtin_interfaces.msg import Time
from harness import LATCHED
from planner import Planner, clear, closure, site, spill
from rclpy.qos import qos_profile_sensor_data

Answer = ReportImpediment.Response
CLOSED = {"from_id": "b", "to_id": "c", "blocks_convoy": True, "blocks_service": True}


def reporter(ros):
    client = ros.client(ReportImpediment, "report_impediment")
    return lambda **fields: ros.call(client, ReportImpediment.Request(**fields))


def restart(planner, while_down=lambda: None):
    """In the same namespace, so that the same publishers meet the new node."""
    assert planner.process.stop() == 0
    while_down()
    restarted = Planner(planner.ros)
    planner.ros.until(lambda: "using a graph" in restarted.process.log(), "the latched graph")
    return restarted


def test_the_service_answers_each_report_and_only_a_good_one_counts(ros):
    planner = Planner(ros)
    report = reporter(ros)
    assert report(**CLOSED).code == Answer.NO_GRAPH
    planner.use_graph(site())
    for fields, code, words in [
        (CLOSED, Answer.OK, "b - c is impeded: blocks convoys, blocks service vehicles"),
        ({"from_id": "b", "to_id": "c"}, Answer.HINDERS_NOBODY, "blocks_convoy"),
        ({**CLOSED, "to_id": "cc"}, Answer.UNKNOWN_VERTEX, '"cc"'),
        ({**CLOSED, "to_id": "d"}, Answer.NO_SUCH_ROAD, "no lane joins"),
        ({**CLOSED, "convoy_delay": -1.0}, Answer.INVALID_REPORT, "convoy_delay"),
        ({**CLOSED, "action": 1, "stamp": Time(sec=5)}, Answer.OUTDATED, "a newer one"),
    ]:
        answer = report(**fields)
        assert answer.code == code and words in answer.message, answer
    planner.logged("it hinders nobody")

    assert report(**{**CLOSED, "to_id": "e"}).code == Answer.OK
    planner.process.stop(signal.SIGKILL)
    ros.move()
    after = Planner(ros, state_file=next(ros.folder.glob("**/*.lock")).with_suffix(""))
    assert list(after.impediments()) == ["b-c", "b-e"]
    assert "restored 2 impediments (b - c, b - e)" in after.process.log()
    assert "To start afresh" in after.process.log()


def test_a_latched_report_is_heard_after_a_restart_but_only_once(ros):
    planner = Planner(ros, site())
    sensor = ros.publisher(ImpedimentReport, "impediments", LATCHED, subscribers=2)
    planner = restart(planner, lambda: sensor.publish(closure("b-c")))
    planner.impediments(lambda listed: len(listed) == 1)
    assert reporter(ros)(from_id="b", to_id="c", action=1).message == "b - c is clear"

    planner = restart(planner)
    ros.until(lambda: "heard before the restart" in planner.process.log(), "the old report")
    assert planner.plan(convoy_start="a").cost == 30
    sensor.publish(closure("b-c"))
    planner.orders("convoy", "a b e f c d")


def test_a_latched_publisher_is_not_heard_twice(ros):
    planner = Planner(ros, site())
    sensor = ros.publisher(ImpedimentReport, "impediments", LATCHED, subscribers=2)
    for report, count in [(spill("b-c"), 1), (clear("b-c"), 0), (spill("b-c"), 1)]:
        sensor.publish(report)
        planner.impediments(lambda listed, count=count: len(listed) == count)
    assert planner.plan(convoy_start="a").cost == 60
    assert planner.process.log().count("b - c is impeded") == 2


def test_a_volatile_publisher_meets_no_subscription_that_it_would_warn_of(ros):
    Planner(ros, site()).report(spill("b-c"))
    assert len(ros.node.get_subscriptions_info_by_topic(f"{ros.namespace}/impediments")) == 1


def test_a_publisher_that_cannot_be_heard_is_named(ros):
    planner = Planner(ros, site(), ["-r", "impediments:=obstacles"])
    publisher = ros.node.create_publisher(ImpedimentReport, "obstacles", qos_profile_sensor_data)
    words = f"cannot hear {ros.namespace}/tester on {ros.namespace}/obstacles: it publishes best effort"
    planner.health(lambda status, _: status.level == status.WARN and words in status.message)
    ros.node.destroy_publisher(publisher)
    planner.health(lambda status, _: status.level == status.OK)


def test_a_closure_replans_with_no_clock(ros):
    planner = Planner(ros, site(), ["-r", "/clock:=clock"], use_sim_time=True)
    planner.plan(convoy_start="a")
    planner.report(closure("b-c"))
    planner.orders("convoy", "a b e f c d")


def test_a_second_planner_does_not_get_the_state_file(ros):
    file = ros.folder / "state.json"
    Planner(ros, state_file=file)
    second = ros.start("planner_node", {"state_file": file}, ["-r", "__node:=second"])
    assert second.wait() == 2
    assert f"{file}: another node is using it" in second.log()
