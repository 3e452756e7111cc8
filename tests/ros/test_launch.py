"""The launch files, under the real `ros2 launch`. The ROS 2 wheels have none, so there these are skipped."""

import shutil

import pytest
from harness import ROOT

pytestmark = pytest.mark.skipif(not shutil.which("ros2"), reason="this ROS 2 has no ros2 command")

EXAMPLES = ROOT / "examples"
LAYOUT, FLEET = EXAMPLES / "press_shop.lif.json", EXAMPLES / "press_shop_fleet.yaml"
ABSENT, NO_MAP = ROOT / "absent.yaml", ROOT / "LICENSE"


def launch(ros, name, **arguments):
    words = [f"{key}:={value}" for key, value in {"namespace": ros.namespace, **arguments}.items()]
    return ros.run(["ros2", "launch", "assisted_planner", f"{name}.launch.py", *words])


@pytest.mark.parametrize(
    ("name", "arguments", "words"),
    [
        ("planner", {"map": ABSENT}, f"map: '{ABSENT}' does not exist"),
        ("planner", {"map": NO_MAP}, "refused its input"),
        ("nav2_planner", {"params_file": EXAMPLES}, "is not a file"),
        ("vehicle", {"follower_params_file": ABSENT}, "follower_params_file: "),
        ("nav2_vehicle", {"adapter_params_file": ABSENT}, "adapter_params_file: "),
        ("vda5050", {"map": LAYOUT, "vda5050_params_file": ABSENT}, "vda5050_params_file: "),
        ("vda5050", {"map": NO_MAP, "vda5050_params_file": FLEET}, "refused its input"),
        ("simulator", {"scenario": ABSENT}, "absent.yaml"),
        ("simulator", {"simulator_params_file": ABSENT}, "simulator_params_file: "),
        ("simulator", {"real_time_factor": "fast"}, "real_time_factor: 'fast' is not a number"),
    ],
)
def test_a_mistake_ends_the_launch_and_is_named(ros, name, arguments, words):
    process = launch(ros, name, **arguments)
    assert process.wait() == 1 and words in process.log()


def test_a_fleet_arrives_and_paths_may_start_at_home(ros, tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    shutil.copy(EXAMPLES / "narrow_aisles.yaml", tmp_path)
    process = launch(ros, "simulator", scenario="~/narrow_aisles.yaml", picture="~/fleet.svg")
    ros.until(lambda: process.log().count(" arrived after ") == 4, "four arrivals", timeout=300)
    assert process.stop() == 0 and "<svg" in (tmp_path / "fleet.svg").read_text()
