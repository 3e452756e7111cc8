"""The planner and two vehicles on separate hosts, over a bad network."""

import re
import signal
import sys
import time
from pathlib import Path

from hosts import ENVIRONMENT, PARTITION_SECONDS, three_hosts


def revisions(process):
    return [int(number) for number in re.findall(r"^revision (\d+)\n", process.log(), re.MULTILINE)]


def test_all_end_on_the_newest_revision_despite_loss_and_a_partition(ros):
    hosts = three_hosts(ros)
    script = [*ENVIRONMENT, sys.executable, Path(__file__).with_name("remote_host.py"), ros.folder, "/site"]
    roles = [[], ["convoy"], ["service1"]]
    planner, *vehicles = (
        ros.run([*host.enter, *script, *role]) for host, role in zip(hosts, roles, strict=True)
    )

    def replan():
        before = revisions(planner)[-1]
        planner.popen.send_signal(signal.SIGUSR1)
        ros.until(lambda: revisions(planner)[-1] > before, "a replan")

    def until_all_agree():
        # Lost discovery packets are sent again only after seconds.
        ros.until(lambda: all(revisions(it)[-1:] == revisions(planner)[-1:] for it in vehicles), timeout=180)

    ros.until(lambda: revisions(planner), "the first plan")
    until_all_agree()
    for _ in range(30):
        replan()
    until_all_agree()
    assert sum(host.packets_lost() for host in hosts) > 0

    for host in hosts:
        host.lose(100)
    heals = time.monotonic() + PARTITION_SECONDS
    for _ in range(3):
        replan()
    ros.until(lambda: time.monotonic() > heals)
    assert all(revisions(vehicle)[-1] < revisions(planner)[-1] for vehicle in vehicles)
    for host in hosts:
        host.lose(10)
    until_all_agree()
    print(f"all had the newest revision {time.monotonic() - heals:.1f} s after the partition healed")
    assert all(revisions(vehicle) == sorted(revisions(vehicle)) for vehicle in vehicles)
