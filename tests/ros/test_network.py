"""The planner and two vehicles on separate hosts, over a bad network."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

PARTITION_SECONDS = 10
# No shared memory, and discovery beyond loopback. The hosts can reach only each other.
ENVIRONMENT = ["env", "FASTDDS_BUILTIN_TRANSPORTS=UDPv4", "ROS_AUTOMATIC_DISCOVERY_RANGE=SUBNET"]


class Host:
    """A network namespace, which lasts as long as the test."""

    def __init__(self, ros):
        self.pid = ros.run(["unshare", "--net", "sleep", "900"]).popen.pid
        ros.until(lambda: os.readlink(f"/proc/{self.pid}/ns/net") != os.readlink("/proc/self/ns/net"))
        self.enter = ["nsenter", f"--net=/proc/{self.pid}/ns/net"]

    def run(self, script):
        return subprocess.check_output([*self.enter, "sh", "-ec", script], text=True)

    def plug_into(self, switch, number):
        switch.run(f"ip link add port{number} up master hub type veth peer name eth0 netns {self.pid}")
        self.run(f"ip link set lo up; ip address add 192.0.2.{number}/24 dev eth0; ip link set eth0 up")
        self.run("nft 'add table ip faults; add chain ip faults in { type filter hook input priority 0; }'")

    def lose(self, percent):
        rule = f"iifname eth0 numgen random mod 100 '<=' {percent - 1} counter drop"
        self.run(f"nft flush chain ip faults in; nft add rule ip faults in {rule}")

    def packets_lost(self):
        return int(re.search(r"packets (\d+)", self.run("nft list chain ip faults in"))[1])


def revisions(process):
    return [int(number) for number in re.findall(r"^revision (\d+)\n", process.log(), re.MULTILINE)]


def test_all_end_on_the_newest_revision_despite_loss_and_a_partition(ros):
    if not shutil.which("nft") or subprocess.run(["unshare", "--net", "nft", "list", "ruleset"]).returncode:
        pytest.skip("this needs nftables and network namespaces, which cannot be made here")
    switch, *hosts = (Host(ros) for _ in range(4))
    switch.run("ip link add hub up type bridge mcast_snooping 0")
    for number, host in enumerate(hosts, 1):
        host.plug_into(switch, number)
        host.lose(10)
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
