"""Robots under the real Nav2's controller server. Run by hand, where Nav2 is installed: see docs/nav2.md."""

import cmath
import math
import signal
from pathlib import Path

import pytest
import yaml
from ament_index_python.packages import get_package_prefix, get_package_share_directory
from assisted_planner.msg import VehicleCondition
from lifecycle_msgs.msg import Transition
from lifecycle_msgs.srv import ChangeState
from nav2_site import PLACES, STARTS, Site, graph
from rclpy.time import Time
from sensor_msgs.msg import LaserScan

RADIUS, RAYS, RANGE = 0.22, 120, 2.9
PURE_PURSUIT = {"plugin": "nav2_regulated_pure_pursuit_controller::RegulatedPurePursuitController"}


def start_nav2(ros, name, controller):
    """With nav2_bringup's parameters, but for the controller and a flat obstacle layer."""
    stock = Path(get_package_share_directory("nav2_bringup")) / "params" / "nav2_params.yaml"
    stock = yaml.safe_load(stock.read_text())
    server, costmap = stock["controller_server"], stock["local_costmap"]["local_costmap"]
    if controller == "rpp":
        server["ros__parameters"]["FollowPath"] = PURE_PURSUIT
    layer = costmap["ros__parameters"]["voxel_layer"]
    layer["plugin"], layer["scan"]["topic"] = "nav2_costmap_2d::ObstacleLayer", f"{ros.namespace}/{name}/scan"
    file = ros.folder / f"nav2_{name}.yaml"
    file.write_text(yaml.safe_dump({"/**/controller_server": server, "/**/local_costmap": costmap}))
    program = Path(get_package_prefix("nav2_controller")) / "lib" / "nav2_controller" / "controller_server"
    names = ["-r", f"__ns:={ros.namespace}/{name}"]
    for topic in ("tf", "tf_static"):
        names += ["-r", f"/{topic}:={ros.namespace}/{name}/{topic}"]
    process = ros.run([program, "--ros-args", *names, "-p", "use_sim_time:=true", "--params-file", file])
    client = ros.client(ChangeState, f"{name}/controller_server/change_state")
    configure, activate = (
        ChangeState.Request(transition=Transition(id=step))
        for step in (Transition.TRANSITION_CONFIGURE, Transition.TRANSITION_ACTIVATE)
    )
    # A server that was killed still seems to be there, so the first calls may go nowhere.
    calls = []
    timer = ros.node.create_timer(
        1, lambda: "Configuring" in process.log() or calls.append(client.call_async(configure))
    )
    ros.until(lambda: any(call.done() for call in calls), "Nav2 to be configured")
    timer.cancel()
    assert ros.call(client, activate).success
    return process


def start_robot(site, name, controller, **parameters):
    """Nav2, a laser that sees the obstacles and the other robot, and an adapter with its defaults."""
    ros = site.ros
    laser = ros.node.create_publisher(LaserScan, f"{name}/scan", 1)

    def scan():
        stamp, here, heading = site.tracks[name][-1]
        discs = [it - here for it in site.obstacles + [site.position(it) for it in STARTS if it != name]]
        ranges = [RANGE] * RAYS
        for ray in range(RAYS):
            turn = cmath.rect(1, -heading - math.tau * ray / RAYS)
            for disc in (it * turn for it in discs):
                if disc.real > 0 and abs(disc.imag) < RADIUS:
                    ranges[ray] = min(ranges[ray], disc.real - math.sqrt(RADIUS**2 - disc.imag**2))
        step = math.tau / RAYS
        message = LaserScan(angle_increment=step, angle_max=math.tau - step, range_max=3.0, ranges=ranges)
        message.header.frame_id, message.header.stamp = "base_link", Time(seconds=stamp - 0.01).to_msg()
        laser.publish(message)

    ros.until(lambda: site.tracks[name], "the simulator")
    ros.node.create_timer(0.2, scan)
    given = {"use_sim_time": True, "plan_topic": "assisted_plan", "vehicle": name, **parameters}
    return start_nav2(ros, name, controller), ros.start("nav2_adapter", given, ["-r", f"__node:={name}"])


@pytest.mark.parametrize("run", range(20))
@pytest.mark.parametrize("controller", ["rpp", "mppi"])
def test_the_convoy_meets_an_obstacle_and_the_other_robot_clears_it(ros, controller, run):
    # Crates from one side of the lane b - c to the other, at another place in each run.
    barrier = [complex(3.0 + 0.06 * run, 0.4 * step) for step in range(-3, 4)]
    site = Site(
        ros, real_time_factor=1, traffic="single_file", clearance=1.0, late_tolerance=5, pose_timeout=5
    )
    site.place(*barrier)
    tug, _ = start_robot(site, "tug", controller)
    mop, _ = start_robot(site, "mop", controller, repair_service="mop/repair")
    site.start_mission("tug", "mop")
    began = site.tracks["tug"][-1][0]
    ros.until(lambda: site.repairs, "the repair", timeout=200)
    gap = min(abs(at - crate) for track in site.tracks.values() for _, at, _ in track for crate in barrier)
    ros.until(lambda: abs(site.position("tug") - PLACES["d"]) < 0.5, "the arrival", timeout=300)
    site.await_arrival()
    seconds, apart = site.tracks["tug"][-1][0] - began, site.closest_approach()
    print(f"RESULT {controller}: {seconds:.1f} s, {apart:.2f} m between robots, {gap:.2f} m to a crate")
    assert [{it.impediment.from_id, it.impediment.to_id} for it in site.repairs] == [{"b", "c"}]
    assert min(apart, gap) > 2 * RADIUS
    assert [tug.popen.poll(), mop.popen.poll()] == [None, None]


@pytest.mark.parametrize("controller", ["rpp", "mppi"])
def test_a_speed_limit_a_restart_of_nav2_and_the_adapters_exit(ros, controller):
    site = Site(ros, real_time_factor=1)
    site.planner.graphs.publish(graph(ab=0.25, bc=2.0))
    nav2, adapter = start_robot(site, "tug", controller)
    site.start_mission("tug")
    ros.until(lambda: site.position("tug").real > 3, "the tug to drive")
    print(f"RESULT {controller}: {max(site.speeds('tug', 0, 1.9)):.3f} m/s where 0.25 is allowed")
    assert max(site.speeds("tug", 0, 1.9)) < 0.27 and 0.3 < max(site.speeds("tug", 2, 3)) < 0.52
    nav2.stop(signal.SIGKILL)
    site.condition("tug", VehicleCondition.DISCONNECTED)
    start_nav2(ros, "tug", controller)
    ros.until(lambda: site.position("tug").real > 4.5, "the tug to go on")
    assert adapter.stop() == 0
    site.wait(3)
    assert site.position("tug").real < 5.5 and max(site.speeds("tug", 0, 7)[-10:]) < 1e-6
