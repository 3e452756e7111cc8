"""Two tuggers and a sweeper in single file, by VDA 5050. Start it with `./run demo vda5050`."""

import argparse
import sys
import time
from pathlib import Path

from nodes import ROOT, exit_status
from press_shop import CLEARANCE, GOALS, PLACES, STARTS, PressShop

# Seconds for the drive, which takes a sixth of this on an idle machine.
LONGEST_DRIVE = 240


def drive(shop: PressShop, missions: list[str]) -> None:
    start, told = time.monotonic(), dict.fromkeys(STARTS, "")

    def have_arrived() -> bool:
        for name in STARTS:
            message = shop.status(name).message
            if told[name] != message:
                told[name] = message
                print(f"{time.monotonic() - start:6.1f} s  {name:<8} {message}")
        return shop.have_arrived(missions)

    shop.wait("arrival", have_arrived, LONGEST_DRIVE)


def run(folder: Path, pace: float) -> None:
    with PressShop(folder, pace) as shop:
        print("Starting mosquitto, three of vda-5050-lib's virtual vehicles, the adapter and the planner")
        shop.start_broker()
        for name, start in STARTS.items():
            shop.start_vehicle(name, PLACES[start])
        shop.start_adapter()
        shop.start_planner()
        shop.start_map()
        shop.await_vehicles(list(STARTS))
        print("A spill blocks the aisle between aisle_1 and aisle_2")
        shop.spill(3 / pace)
        for name, goal in GOALS.items():
            print(f"Calling /plan_assisted: {name} from {STARTS[name]} to {goal}")
        drive(shop, [shop.send(name, goal) for name, goal in GOALS.items()])
        least = shop.judge(GOALS)
        orders = sum(event["topic"] == "order" for name in STARTS for event in shop.events(name, "topic"))
    print(f"All arrived, with {orders} order messages and one repair.")
    print(f"No two came closer than {least:.2f} m; the clearance is {CLEARANCE} m.")
    print(f"Logs, with every message that each vehicle got: {folder}")


def main() -> int:
    parser = argparse.ArgumentParser(prog="./run demo vda5050", description=__doc__)
    parser.add_argument("--output", type=Path, default=ROOT / ".work" / "demo-vda5050", help="for the logs")
    parser.add_argument("--pace", type=int, choices=range(1, 5), default=1, help="multiplies the speeds")
    arguments = parser.parse_args()
    return exit_status(lambda: run(arguments.output.resolve(), arguments.pace))


if __name__ == "__main__":
    sys.exit(main())
