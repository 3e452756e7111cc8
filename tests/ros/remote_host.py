"""What runs on the hosts of test_network.py. Either role prints each revision that it hears.

remote_host.py FOLDER NAMESPACE VEHICLE   hears that vehicle's plan
remote_host.py FOLDER NAMESPACE           runs a planner and a mission; SIGUSR1 changes an impediment
"""

import signal
import sys
from pathlib import Path

import rclpy
from assisted_planner.msg import AssistedPlan, VehiclePlan
from harness import LATCHED, Ros
from planner import Planner, site, spill
from rclpy.signals import SignalHandlerOptions


def main(folder, namespace, vehicle=None):
    rclpy.init(signal_handler_options=SignalHandlerOptions.NO)
    signals = []
    for number in (signal.SIGUSR1, signal.SIGINT):
        signal.signal(number, lambda number, _: signals.append(number))
    with Ros(Path(folder), namespace) as ros:
        if not vehicle:
            planner, delay = Planner(ros, site()), 30.0
            planner.report(spill("b-c", convoy_delay=delay))
            planner.plan(convoy_start="a", service_starts=["g"])
        kind, topic = (VehiclePlan, f"{vehicle}/plan") if vehicle else (AssistedPlan, "plan")
        ros.node.create_subscription(
            kind, topic, lambda it: print("revision", it.revision, flush=True), LATCHED
        )
        while ros.until(lambda: signals, timeout=600).pop(0) == signal.SIGUSR1:
            delay += 1
            planner.report(spill("b-c", convoy_delay=delay))


if __name__ == "__main__":
    main(*sys.argv[1:])
