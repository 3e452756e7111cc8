"""Four convoys and two service vehicles in narrow aisles. Start it with `./run demo fleet`."""

import itertools
import math
from pathlib import Path

from assisted_planner.msg import MissionList, MissionStatus, VehicleList, VehicleStatus
from nodes import LATCHED, NARROW_AISLES, Failure, Nodes, seconds

# Metres: the scenario's clearance, less the follower's tracking error.
CLOSEST = 0.4
# Real seconds for the drive, which takes a twentieth of this on an idle machine.
LONGEST_DRIVE = 300


def position(vehicle: VehicleStatus) -> tuple[float, float]:
    return vehicle.pose.position.x, vehicle.pose.position.y


def drive(nodes: Nodes) -> tuple[list[MissionStatus], float]:
    """Tells what each vehicle does until all missions have ended. Returns those, and the least distance."""
    lists = nodes.collect(VehicleList, "vehicles", LATCHED)
    missions = nodes.collect(MissionList, "missions", LATCHED)
    said: dict[str, str] = {}
    start, closest = 0.0, math.inf

    def have_ended() -> bool:
        nonlocal start, closest
        while lists:
            listed = lists.pop(0)
            pairs = itertools.combinations((position(it) for it in listed.vehicles if it.located), 2)
            closest = min([closest, *(math.dist(*pair) for pair in pairs)])
            if not start and any(vehicle.mission_id for vehicle in listed.vehicles):
                start = seconds(listed.header.stamp)
            for vehicle in listed.vehicles if start else []:
                if said.get(vehicle.name, "idle") != vehicle.message:
                    said[vehicle.name] = vehicle.message
                    print(
                        f"{seconds(listed.header.stamp) - start:6.1f} s  {vehicle.name:<8} {vehicle.message}"
                    )
        known = missions[-1].missions if missions else []
        has_run = nodes.processes["runner"].poll() == 0
        return has_run and all(it.state not in (it.ACTIVE, it.HOLDING) for it in known)

    nodes.wait("arrival of every convoy", have_ended, LONGEST_DRIVE)
    return list(missions[-1].missions), closest


def run(folder: Path) -> None:
    picture = folder / "fleet.svg"
    picture.unlink(missing_ok=True)
    with Nodes(folder) as nodes:
        nodes.start("simulator_node", "simulator", scenario=str(NARROW_AISLES), picture=str(picture))
        convoys = nodes.start_site(NARROW_AISLES)
        nodes.start("scenario_runner", "runner", scenario=str(NARROW_AISLES))
        print(f"Driving {NARROW_AISLES.name} in single file, at up to ten times real time")
        missions, closest = drive(nodes)
        print()
        for line in nodes.log("runner").splitlines():
            if " arrived after " in line:
                print(line.rpartition("]: ")[2])
        if missing := set(convoys) - {it.convoy for it in missions if it.state == it.ARRIVED}:
            raise Failure(f"{', '.join(sorted(missing))} did not arrive; the nodes' logs are in {folder}")
        if closest < CLOSEST:
            raise Failure(f"two vehicles came within {closest:.2f} m")
        print(f"All {len(convoys)} convoys arrived, and no two vehicles came closer than {closest:.2f} m")
        if nodes.stop("simulator") != 0:
            raise Failure(f"the simulator left no picture:\n{nodes.log('simulator')}")
    print(f"Picture: {picture}")
