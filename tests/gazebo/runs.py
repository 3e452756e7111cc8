"""One run of a warehouse in Gazebo Classic: the shipped world, bridge configuration and nodes."""

import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from unittest.mock import patch

from assisted_planner.msg import ImpedimentReport
from bridge import Bridge
from geometry_msgs.msg import Twist
from nodes import ROOT, WAREHOUSE, Mission, Nodes, installed, seconds

HERE = Path(__file__).parent
OUTPUT = ROOT / ".work" / "gazebo"
SWEEPER = "/model/robot-sweeper/cmd_vel"
# Simulated seconds, after which a mission counts as deadlocked.
LONGEST_MISSION = 400
CAMERA = """<model name="camera"><static>true</static><pose>0.5 -6.5 6.5 0 0.48 0.68</pose><link name="link">
<sensor name="camera" type="camera"><always_on>true</always_on><update_rate>0.5</update_rate><camera>
<horizontal_fov>1.15</horizontal_fov><image><width>960</width><height>480</height></image>
<clip><near>1</near><far>200</far></clip><save enabled="true"><path>/mnt/pictures</path></save>
</camera></sensor></link></model>"""


@dataclass
class Run:
    frames: list
    mission: Mission

    @property
    def start(self):
        return seconds(self.mission.plans[0].header.stamp)

    @property
    def planned(self):
        return self.mission.plans[0].vehicles[0].waypoints[-1].arrive


@contextmanager
def gazebo(name, camera=False, scenario=WAREHOUSE):
    """Yields the nodes and the bridge of a running world."""
    shutil.rmtree(OUTPUT / name, ignore_errors=True)
    # Not under the checkout, whose path may be too long for a socket.
    with tempfile.TemporaryDirectory() as temporary, Nodes(OUTPUT / name) as nodes:
        folder = Path(temporary)
        generate = [installed("bin/assisted-planner"), "world", scenario]
        world = subprocess.check_output(generate, text=True)
        (folder / "world.sdf").write_text(world.replace("</world>", CAMERA * camera + "</world>"))
        configuration = (ROOT / "config" / "gazebo_bridge.yaml").read_text()
        if scenario != WAREHOUSE:
            configuration = subprocess.check_output([*generate, "--bridge"], text=True)
        bridge = Bridge(nodes.node, nodes.executor, folder, configuration)
        command = [HERE / "classic.sh", folder, *["--camera"] * camera]
        with (nodes.folder / "gazebo.log").open("w") as log:
            server = subprocess.Popen(command, stdout=log, stderr=log, start_new_session=True)
        try:
            with patch.dict(
                os.environ, PATH=f"{HERE}/bin:{os.environ['PATH']}", GAZEBO_TEST_FOLDER=temporary
            ):
                nodes.start("gazebo_obstacles", "obstacles", scenario=str(scenario))
            yield nodes, bridge
        finally:
            bridge.close()
            try:
                server.wait(timeout=20)
            except subprocess.TimeoutExpired:
                os.killpg(server.pid, signal.SIGKILL)
            if camera:
                shutil.copytree(folder / "pictures", nodes.folder / "pictures")


def drive(name, unassisted=False, hold_up=None, drop=None, camera=False):
    """Runs the mission to its end.

    `hold_up` is the first and last second of the mission in which the sweeper's wheels are blocked,
    and `drop` a second and the report to send then.
    """
    with gazebo(name, camera) as (nodes, bridge):
        run = Run([], Mission(nodes))
        reports = nodes.node.create_publisher(ImpedimentReport, "impediments", 10)
        nodes.start_site(WAREHOUSE)
        nodes.start("scenario_runner", "runner", scenario=str(WAREHOUSE), unassisted=unassisted)

        def step():
            nonlocal drop
            elapsed = run.frames[-1].time - run.start if run.mission.plans else 0
            assert elapsed < LONGEST_MISSION, f"the run does not end; the logs are in {nodes.folder}"
            if drop and elapsed >= drop[0]:
                reports.publish(drop[1])
                drop = None
            is_held = hold_up and hold_up[0] <= elapsed < hold_up[1]
            run.frames.append(bridge.step({SWEEPER: Twist()} if is_held else None))

        def run_until(what, condition):
            nodes.wait(what, lambda: any(step() or condition() for _ in range(100)), timeout=900)

        step()
        run_until("arrival", run.mission.arrival)
        run_until("end of the runner", lambda: nodes.processes["runner"].poll() == 0)
        listed = {obstacle(i.from_id, i.to_id) for i in run.mission.lists[-1].impediments}
        run_until("match of obstacles and list", lambda: obstacles(run.frames[-1]) == listed)
        return run


def obstacle(a, b):
    return f"obstacle-{min(a, b)}-{max(a, b)}"


def obstacles(frame):
    return {model for model in frame.models if model.startswith("obstacle-")}
