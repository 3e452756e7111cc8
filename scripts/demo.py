"""A whole mission over ROS 2 in the built-in simulator. Start it with `./run demo`."""

import argparse
import sys
import time
from pathlib import Path

import demo_fleet
import yaml
from assisted_planner.msg import AssistedPlan, Impediment, ImpedimentReport, ServiceVehicle, Waypoint
from assisted_planner.srv import PlanAssisted
from geometry_msgs.msg import Twist
from nodes import ROOT, VEHICLES, WAREHOUSE, Failure, Mission, Nodes, exit_status, seconds

DROPS = ROOT / "examples" / "warehouse_drops.yaml"
# Real seconds for the drive, which takes a tenth of this on an idle machine.
LONGEST_DRIVE = 180


def road(impediment: Impediment) -> str:
    return f"{impediment.from_id} - {impediment.to_id}"


def describe(impediment: Impediment) -> str:
    convoy = "cannot pass" if impediment.blocks_convoy else f"+{impediment.convoy_delay:.0f} s"
    service = "cannot pass" if impediment.blocks_service else f"+{impediment.service_delay:.0f} s"
    return f"{road(impediment):<18} convoy {convoy}, service vehicle {service}"


def report_impediments(nodes: Nodes, mission: Mission) -> None:
    publisher = nodes.node.create_publisher(ImpedimentReport, "impediments", 100)
    reports = []
    for entry in yaml.safe_load(WAREHOUSE.read_text())["impediments"]:
        fields = {key: float(value) if key.endswith("delay") else value for key, value in entry.items()}
        reports.append(ImpedimentReport(from_id=fields.pop("from"), to_id=fields.pop("to"), **fields))
    last_sent = 0.0

    def all_are_listed() -> bool:
        # What is sent before the planner has found this node is lost, so repeat it.
        nonlocal last_sent
        if mission.lists and len(mission.lists[-1].impediments) == len(reports):
            return True
        if time.monotonic() > last_sent + 0.5:
            last_sent = time.monotonic()
            for report in reports:
                publisher.publish(report)
        return False

    nodes.wait("list of the impediments", all_are_listed)
    print("Reported on /impediments:")
    for impediment in mission.lists[-1].impediments:
        print(f"  {describe(impediment)}")


def request_plan(nodes: Nodes) -> AssistedPlan:
    client = nodes.node.create_client(PlanAssisted, "plan_assisted")
    nodes.wait("plan_assisted service", client.service_is_ready)

    def call(request: PlanAssisted.Request) -> PlanAssisted.Response:
        answer = client.call_async(request)
        nodes.wait("answer from plan_assisted", answer.done)
        return answer.result()

    def planner_hears_every_vehicle() -> bool:
        time.sleep(0.1)
        answer = call(PlanAssisted.Request(goal="bay_7", dry_run=True))
        return answer.code == answer.OK and len(answer.plan.vehicles) == len(VEHICLES)

    nodes.wait("dry run from the vehicles' positions", planner_hears_every_vehicle)
    print("\nCalling /plan_assisted: the convoy from dock to bay_7, with the sweeper at aisle_1")
    sweeper = ServiceVehicle(name="sweeper", start="aisle_1")
    answer = call(PlanAssisted.Request(convoy_start="dock", goal="bay_7", service_vehicles=[sweeper]))
    if answer.code != answer.OK:
        raise Failure(f"the planner refused: {answer.message}")
    return answer.plan


def remark(waypoint: Waypoint) -> str:
    remarks = []
    if waypoint.repairs:
        remarks.append(f"has repaired {road(waypoint.impediment)}")
    if waypoint.needs_cleared:
        remarks.append(f"only once {road(waypoint.impediment)} is cleared")
    if waypoint.depart > waypoint.arrive:
        remarks.append(f"waits {waypoint.depart - waypoint.arrive:.1f} s")
    return ", ".join(remarks)


def print_plan(plan: AssistedPlan, start: float) -> None:
    quality = "optimal" if plan.optimal else f"at least {plan.lower_bound:.1f} s"
    print(f"Cost {plan.cost:.1f} s ({quality}); the convoy alone would need {plan.unassisted_cost:.1f} s")
    for vehicle in plan.vehicles:
        print(f"  {vehicle.vehicle}")
        for waypoint in vehicle.waypoints:
            due = seconds(plan.header.stamp) + waypoint.arrive - start
            print(f"    {due:6.1f} s  {waypoint.vertex or '(mid-lane)':<10}  {remark(waypoint)}".rstrip())


def drive(nodes: Nodes, mission: Mission, first: AssistedPlan) -> list[AssistedPlan]:
    """Tells what happens until the convoy arrives, and returns every revision of the plan."""
    start, plans = seconds(first.header.stamp), [first]
    known = {road(impediment) for impediment in mission.lists[-1].impediments}
    mission.lists.clear()

    def has_arrived() -> bool:
        nonlocal known
        while mission.lists:
            listed = mission.lists.pop(0)
            at = f"{seconds(listed.header.stamp) - start:6.1f} s"
            roads = {road(impediment): impediment for impediment in listed.impediments}
            for name in sorted(roads.keys() - known):
                print(f"{at}  New impediment: {describe(roads[name])}")
            for name in sorted(known - roads.keys()):
                print(f"{at}  Cleared: {name}")
            known = set(roads)
        for plan in mission.plans:
            if plan.revision > plans[-1].revision and plan.vehicles and plan.vehicles[0].waypoints:
                plans.append(plan)
                print(f"{seconds(plan.header.stamp) - start:6.1f} s  Replanned. ", end="")
                print_plan(plan, start)
        return mission.arrival() is not None

    print("\nDriving, at up to ten times real time")
    nodes.wait("arrival", has_arrived, LONGEST_DRIVE)
    return plans


def print_times(mission: Mission, plans: list[AssistedPlan]) -> None:
    start = seconds(plans[0].header.stamp)
    print(f"\n  {'vehicle':<9}{'vertex':<9}{'planned':>9}{'driven':>9}")
    for name in VEHICLES:
        for plan in plans:
            waypoints: list[Waypoint] = next((v.waypoints for v in plan.vehicles if v.vehicle == name), [])
            reports = [report for report in mission.progress[name] if report.revision == plan.revision]
            for index, waypoint in list(enumerate(waypoints))[1:]:
                if reached := next((report for report in reports if report.reached >= index), None):
                    planned = seconds(plan.header.stamp) + waypoint.arrive - start
                    driven = seconds(reached.stamp) - start
                    print(f"  {name:<9}{waypoint.vertex:<9}{planned:7.1f} s{driven:7.1f} s")
    due = seconds(plans[-1].header.stamp) + plans[-1].vehicles[0].waypoints[-1].arrive - start
    print(f"The convoy arrived after {(mission.arrival() or 0) - start:.1f} s; planned: {due:.1f} s")


def run(folder: Path) -> None:
    picture = folder / "mission.svg"
    picture.unlink(missing_ok=True)
    with Nodes(folder) as nodes:
        mission = Mission(nodes)
        nodes.start("simulator_node", "simulator", DROPS, scenario=str(WAREHOUSE), picture=str(picture))
        nodes.start_site(WAREHOUSE)
        for name in VEHICLES:
            commands = nodes.collect(Twist, f"{name}/cmd_vel", 1)
            nodes.wait(f"command from the follower of {name}", commands.__len__)
        report_impediments(nodes, mission)
        first = request_plan(nodes)
        print_plan(first, seconds(first.header.stamp))
        plans = drive(nodes, mission, first)
        if len(plans) < 2:
            raise Failure("the new impediment caused no replan")
        print_times(mission, plans)
        if nodes.stop("simulator") != 0:
            raise Failure(f"the simulator left no picture:\n{nodes.log('simulator')}")
    print(f"Picture: {picture}")


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run demo", description=__doc__)
    parser.add_argument("site", nargs="?", choices=["fleet"], help="four convoys in narrow aisles instead")
    parser.add_argument("--output", type=Path, default=ROOT / ".work" / "demo", help="for picture and logs")
    arguments = parser.parse_args()
    demo = demo_fleet.run if arguments.site else run
    return exit_status(lambda: demo(arguments.output.resolve()))


if __name__ == "__main__":
    sys.exit(main())
