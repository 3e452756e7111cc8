"""The state file."""

import json
import shutil
import signal
import subprocess

import pytest
from assisted_planner.msg import MissionStatus
from harness import ROOT
from planner import Planner, clear, grid, site, spill
from rcl_interfaces.msg import Log


def restart(planner, **parameters):
    planner.process.stop(signal.SIGKILL)
    # A killed node stays in the ROS graph for a while, so the new one gets a namespace of its own.
    planner.ros.move()
    return Planner(planner.ros, **parameters)


def test_after_a_kill_nothing_published_is_lost(ros):
    state = {"state_file": ros.folder / "state.json"}
    planner = Planner(ros, site(), **state)
    planner.report(spill("b-c", kind="öl", valid_for=9000.0))
    known = planner.impediments()
    cancelled = planner.plan(convoy="second", convoy_start="c")
    planner.cancel(convoy="second")
    plan = planner.plan(convoy_start="a", service_starts=["g"])

    planner = restart(planner, **state)
    assert planner.impediments() == known
    assert planner.whole_plan() == plan
    assert planner.orders("service1", "g b *c") == plan.vehicles[1]
    planner.orders("second", "STOP")
    assert planner.mission(plan.mission_id).state == MissionStatus.ACTIVE
    assert planner.mission(cancelled.mission_id).state == MissionStatus.CANCELLED

    planner.use_graph(site())
    planner.report(clear("b-c"))
    resumed = planner.orders("convoy", "a b c d")
    assert resumed.mission_id == plan.mission_id and resumed.revision > plan.revision


def test_a_kill_in_the_middle_of_a_burst_leaves_a_whole_file(ros):
    state = {"state_file": ros.folder / "state.json"}
    graph = grid(30)
    planner = Planner(ros, graph, **state)
    planner.report(spill(graph.edges[0]))
    for edge in graph.edges:
        planner.reports.publish(spill(edge))
    published = planner.impediments(lambda listed: len(listed) > 1)
    assert restart(planner, **state).impediments().keys() >= published.keys()


def test_revisions_grow_with_no_state_file(ros):
    planner = Planner(ros, site(), state_file="none")
    before = planner.plan(convoy_start="a").revision
    assert restart(planner, graph=site(), state_file="none").plan(convoy_start="a").revision > before
    assert list(ros.folder.glob("**/*.json")) == []


def test_a_damaged_file_is_set_aside_and_revisions_still_grow(ros):
    file = ros.folder / "state.json"
    planner = Planner(ros, site(), state_file=file)
    before = planner.plan(convoy_start="a").revision
    planner.process.stop()
    damaged = file.read_bytes()[:200]
    file.write_bytes(damaged)

    planner = restart(planner, graph=site(), state_file=file)
    assert f"cannot use the state file {file}: it is damaged" in planner.process.log()
    assert [aside.read_bytes() for aside in ros.folder.glob("state.json.damaged-*")] == [damaged]
    assert planner.plan(convoy_start="a").revision > before


def test_a_version_1_file_opens(ros):
    file = shutil.copy(ROOT / "tests" / "fixtures" / "state_v1.json", ros.folder)
    planner = Planner(ros, state_file=file)
    planner.orders("sweeper", ". b *c")
    assert planner.impediments()["b-c"].kind == "oil"


@pytest.fixture
def small_disk(tmp_path):
    disk = tmp_path / "disk"
    disk.mkdir()
    if subprocess.run(["mount", "-t", "tmpfs", "-o", "size=64k", "tmpfs", disk]).returncode:
        pytest.skip("a full disk needs a mount namespace, and none can be made here")
    yield disk
    subprocess.run(["umount", "--lazy", disk], check=True)


def test_a_full_disk_is_reported_and_planning_goes_on(ros, small_disk):
    file, ballast = small_disk / "state.json", small_disk / "ballast"
    ballast.write_bytes(bytes(64 * 1024))
    planner = Planner(ros, site(), state_file=file)
    planner.report(spill("b-c"))
    plan = planner.plan(convoy_start="a", service_starts=["g"])
    assert planner.whole_plan() == plan
    planner.health(lambda status, _: status.level == status.ERROR and "No space left" in status.message)
    assert planner.process.log().count("No space left") == 1

    ballast.unlink()
    planner.health(lambda status, _: status.level == status.OK)
    assert planner.logged("is being written again").level == Log.INFO
    assert json.loads(file.read_text())["last_revision"] >= plan.revision
