"""Simulated robots with drifting odometry and TF, and a planner, on a small site. Lanes are 2 or 3 m long.

            p
            |
a --- b --- c --- d
      |
      s
"""

import cmath
import math

import yaml
from assisted_planner.msg import Edge, MissionStatus, RoadGraph, VehicleCondition, VehicleList, Vertex
from assisted_planner.srv import RepairRoad
from geometry_msgs.msg import Point, Pose, PoseArray
from harness import DEEP, LATCHED
from planner import Planner, seconds
from tf2_msgs.msg import TFMessage

PLACES = {"a": 0j, "b": 2 + 0j, "c": 5 + 0j, "d": 7 + 0j, "s": 2 - 2j, "p": 5 + 2j}
LANES = ["ab", "bc", "cd", "bs", "cp"]
STARTS = {"tug": "a", "mop": "p"}


def graph(**limits):
    return RoadGraph(
        vertices=[Vertex(id=name, x=at.real, y=at.imag) for name, at in PLACES.items()],
        edges=[Edge(from_id=a, to_id=b, speed_limit=limits.get(a + b, 0.0)) for a, b in LANES],
    )


class Site:
    def __init__(self, ros, real_time_factor=5, tf="namespaced", **planner):
        self.ros, self.repairs, self.failures, self.obstacles = ros, [], 0, []
        scenario = {
            "graph": {
                "vertices": [{"id": name, "x": at.real, "y": at.imag} for name, at in PLACES.items()],
                "edges": [{"from": a, "to": b} for a, b in LANES],
            },
            "convoys": [{"name": "tug", "start": STARTS["tug"], "goal": "d"}],
            "service_vehicles": [{"name": "mop", "start": STARTS["mop"]}],
        }
        (ros.folder / "site.yaml").write_text(yaml.safe_dump(scenario))
        simulated = {"scenario": ros.folder / "site.yaml", "real_time_factor": real_time_factor, "tf": tf}
        ros.start("simulator_node", simulated)
        # Each robot's true time, position and heading, at every step.
        self.tracks = {name: [] for name in STARTS}
        for topic in ["/tf"] if tf == "shared" else [f"{name}/tf" for name in STARTS]:
            ros.node.create_subscription(TFMessage, topic, lambda it, topic=topic: self.note(topic, it), DEEP)
        self.conditions = {name: ros.collect(VehicleCondition, f"{name}/condition", DEEP) for name in STARTS}
        self.obstacle_topic = ros.node.create_publisher(PoseArray, "obstacles", LATCHED)
        ros.node.create_service(RepairRoad, "mop/repair", self.repair)
        settings = {
            "convoys": ["tug"],
            "service_vehicles": ["mop"],
            "convoy_speed": 0.4,
            "service_speed": 0.4,
        }
        self.planner = Planner(
            ros, graph(), use_sim_time=True, plan_topic="assisted_plan", **settings | planner
        )

    def note(self, topic, message):
        position, turn = 0j, 1
        for link in (it.transform for it in message.transforms):
            position += turn * complex(link.translation.x, link.translation.y)
            turn *= complex(link.rotation.w, link.rotation.z) ** 2
        name = (topic.lstrip("/") + message.transforms[0].child_frame_id).removeprefix("tf")[:3]
        self.tracks[name].append((seconds(message.transforms[0].header.stamp), position, cmath.phase(turn)))

    def place(self, *obstacles):
        self.obstacles = list(obstacles)
        self.obstacle_topic.publish(
            PoseArray(poses=[Pose(position=Point(x=it.real, y=it.imag)) for it in obstacles])
        )

    def repair(self, request, response):
        self.repairs.append(request)
        response.success, response.message = len(self.repairs) > self.failures, "the gripper slipped"
        if response.success:
            self.place()
        return response

    def position(self, name):
        return self.tracks[name][-1][1] if self.tracks[name] else PLACES[STARTS[name]]

    def wait(self, simulated_seconds):
        end = self.tracks["tug"][-1][0] + simulated_seconds
        self.ros.until(lambda: self.tracks["tug"][-1][0] > end, "time to pass")

    def condition(self, name, state):
        heard = self.conditions[name]
        self.ros.until(lambda: heard and heard[-1].state == state, f"{name} to be in condition {state}")
        return heard[-1]

    def start_mission(self, *ready):
        for name in ready:
            self.condition(name, VehicleCondition.READY)
        usable = lambda it: it.located and (it.name not in ready or it.condition == VehicleCondition.READY)  # noqa: E731
        self.planner.newest(VehicleList, "vehicles", lambda listed: all(map(usable, listed.vehicles)))
        self.mission_id = self.planner.plan(convoy="tug").mission_id

    def await_arrival(self):
        self.planner.mission(self.mission_id, lambda mission: mission.state == MissionStatus.ARRIVED)
        self.ros.until(lambda: abs(self.position("tug") - PLACES["d"]) < 0.5, "the tug at its goal")

    def speeds(self, name, low, high):
        """Metres per second at each step that it took between two values of x."""
        steps = zip(self.tracks[name], self.tracks[name][1:], strict=False)
        return [abs(q - p) / (u - t) for (t, p, _), (u, q, _) in steps if low < p.real < high]

    def closest_approach(self):
        others = {stamp: position for stamp, position, _ in self.tracks["mop"]}
        return min(abs(position - others.get(stamp, math.inf)) for stamp, position, _ in self.tracks["tug"])
