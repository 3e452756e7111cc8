"""Parameters, names, signals and what an operator sees."""

import math
import signal

import pytest
import yaml
from assisted_planner.msg import AssistedPlan
from harness import ROOT, Ros
from planner import Code, Planner, closure, site, spill
from rcl_interfaces.srv import DescribeParameters, GetParameters, ListParameters, SetParametersAtomically
from rclpy.parameter import Parameter, parameter_value_to_python
from visualization_msgs.msg import Marker, MarkerArray

CONFIG = ROOT / "config" / "planner.yaml"


def call(ros, kind, service, node="assisted_planner", **fields):
    return ros.call(ros.client(kind, f"{node}/{service}"), kind.Request(**fields))


def parameters(ros):
    names = call(ros, ListParameters, "list_parameters").result.names
    values = call(ros, GetParameters, "get_parameters", names=names).values
    return dict(zip(names, map(parameter_value_to_python, values), strict=True))


def test_the_shipped_file_and_the_manual_have_the_nodes_parameters(ros):
    ros.start("planner_node")
    defaults = parameters(ros)
    shipped = yaml.safe_load(CONFIG.read_text())["assisted_planner"]["ros__parameters"]
    assert shipped.items() <= defaults.items()
    left_out = {name for name in defaults.keys() - shipped.keys() if not name.startswith("vehicles.")}
    assert left_out == {"service_vehicles", "use_sim_time"}
    manual = (ROOT / "docs" / "ros.md").read_text()
    assert [name for name in defaults if f"`{name.replace('.convoy.', '.NAME.')}`" not in manual] == []


def test_a_parameter_file_applies_and_what_is_ignored_in_it_is_named(ros):
    file = ros.folder / "site.yaml"
    file.write_text(
        CONFIG.read_text()
        .replace("    # service_vehicles", "    service_vehicles")
        .replace("    # vehicles:\n    # ", "    vehicles:\n    ")
        + "    min_gian: 3\n/**/assisted_planner:\n  ros__parameters:\n    min_gain: 9\n"
    )
    node = ros.start("planner_node", arguments=["--params-file", file])
    assert {"vehicles.sweeper.speed": 1.2, "vehicles.sweeper.level": "L1"}.items() <= parameters(ros).items()
    assert "did you mean min_gain?" in node.log()
    assert parameters(ros)["min_gain"] == 9


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["-p", "convoy_speed:=-1"], "parameter convoy_speed: -1 is not from"),
        (["-p", "time_limit:=.nan"], "parameter time_limit"),
        (["-p", "solver:=quick"], 'unknown solver "quick"'),
        (["-p", "min_gain:=lots"], "expected a number"),
        (["-p", "convoys:=[agv-1]"], "cannot name a topic"),
        (["-p", "service_vehicles:=[convoy]"], "two vehicles are named"),
        (["-p", "state_file:=/"], "cannot read the state file /"),
        (["--params-file", "absent.yaml"], "absent.yaml does not exist"),
        (["--params-file", ROOT / "Cargo.toml"], "Cargo.toml"),
    ],
)
def test_a_bad_parameter_stops_the_node_at_start(ros, arguments, words):
    node = ros.start("planner_node", arguments=arguments)
    assert node.wait() == 2
    assert words in node.log() and "panicked" not in node.log()


def test_a_log_folder_that_cannot_be_made_is_named(ros):
    (ros.folder / "log").touch()
    node = ros.start("planner_node")
    assert node.wait() == 2
    assert "ROS_LOG_DIR" in node.log()


def test_parameters_are_checked_when_set(ros):
    planner = Planner(ros, site())
    for name, value, words in [
        ("convoy_speed", math.nan, "NaN is not from"),
        ("convoy_speed", "fast", "expected a number"),
        ("convoy_sped", 2.0, "did you mean convoy_speed?"),
        ("state_file", "none", "only at start"),
        ("use_sim_time", True, "only at start"),
    ]:
        result = planner.set(name, value)
        assert not result.successful and words in result.reason
    both = [
        Parameter(name, value=value).to_parameter_msg()
        for name, value in [("convoy_speed", 2), ("min_gain", -1)]
    ]
    assert not call(
        ros, SetParametersAtomically, "set_parameters_atomically", parameters=both
    ).result.successful
    assert planner.plan(convoy_start="a").cost == 30

    assert planner.set("vehicles.convoy.speed", 3).successful
    planner.whole_plan(lambda plan: plan.cost == pytest.approx(10))
    described = call(
        ros, DescribeParameters, "describe_parameters", names=["min_gain", "convoys"]
    ).descriptors
    assert [(bool(it.description), it.read_only) for it in described] == [(True, False), (True, True)]


def test_names_can_be_remapped(ros):
    planner = Planner(
        ros, site(), ["-r", "plan:=whole", "-r", "cancel_mission:=abort", "-r", "__node:=other"]
    )
    plan = planner.plan(convoy_start="a")
    assert planner.newest(AssistedPlan, "whole") == plan
    assert "time_limit" in call(ros, ListParameters, "list_parameters", node="other").result.names


def test_two_planners_side_by_side_share_nothing(ros):
    with Ros(ros.folder) as beside:
        first, second = Planner(ros, site()), Planner(beside, site())
        first.report(closure("c-d"))
        assert [planner.ask(convoy_start="a").code for planner in (first, second)] == [
            Code.UNREACHABLE,
            Code.OK,
        ]
        assert len(list(ros.folder.glob("assisted_planner/**/*.json"))) == 2


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_ends_the_node_cleanly(ros, how):
    planner = Planner(ros, site())
    planner.plan(convoy_start="a")
    assert planner.process.stop(how) == 0
    assert "ERROR" not in planner.process.log()


def test_markers_show_the_graph_the_impediments_and_the_plans(ros):
    planner = Planner(ros, site())
    planner.report(spill("b-c"))
    planner.plan(convoy_start="a", service_starts=["g"])
    wipe, *markers = planner.newest(MarkerArray, "markers").markers
    assert wipe.action == Marker.DELETEALL
    lines = [(marker.ns, len(marker.points) // 2) for marker in markers if marker.points]
    assert lines == [("graph", 7), ("impediments", 1), ("plans", 3), ("plans", 2)]
    assert [marker.text for marker in markers if marker.text] == list("abcdefg")
    assert {marker.header.frame_id for marker in markers} == {"map"}
    display = yaml.safe_load((ROOT / "config" / "planner.rviz").read_text())["Visualization Manager"][
        "Displays"
    ][0]
    assert (display["Topic"]["Value"], set(display["Namespaces"])) == ("markers", {it.ns for it in markers})

    planner.cancel()
    planner.newest(MarkerArray, "markers", lambda array: all(it.ns != "plans" for it in array.markers))


def test_diagnostics_tell_of_a_missing_graph_and_count_the_work(ros):
    planner = Planner(ros)
    status, _ = planner.health()
    assert (status.level, status.message) == (status.WARN, "no road graph yet")
    planner.use_graph(site())
    planner.plan(convoy_start="a")
    status, counts = planner.health(lambda _, counts: counts["running_missions"] == 1)
    assert (status.level, counts["vertices"], counts["requests"]) == (status.OK, 7, 1)
