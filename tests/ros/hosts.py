"""Hosts in network namespaces of their own, joined by a switch that loses packets."""

import os
import re
import shutil
import subprocess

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
        self.switch, self.port = switch, f"port{number}"
        switch.run(f"ip link add {self.port} up master hub type veth peer name eth0 netns {self.pid}")
        self.run(f"ip link set lo up; ip address add 192.0.2.{number}/24 dev eth0; ip link set eth0 up")
        self.run("nft 'add table ip faults; add chain ip faults in { type filter hook input priority 0; }'")

    def lose(self, percent):
        rule = f"iifname eth0 numgen random mod 100 '<=' {percent - 1} counter drop"
        self.run(f"nft flush chain ip faults in; nft add rule ip faults in {rule}")

    def cut_off(self):
        """Nothing gets in or out, and the host's own nodes still hear each other."""
        self.switch.run(f"ip link set {self.port} nomaster")

    def reconnect(self):
        self.switch.run(f"ip link set {self.port} master hub")

    def packets_lost(self):
        return int(re.search(r"packets (\d+)", self.run("nft list chain ip faults in"))[1])


def three_hosts(ros):
    """Each loses 10% of the packets that reach it."""
    if not shutil.which("nft") or subprocess.run(["unshare", "--net", "nft", "list", "ruleset"]).returncode:
        pytest.skip("this needs nftables and network namespaces, which cannot be made here")
    switch, *hosts = (Host(ros) for _ in range(4))
    switch.run("ip link add hub up type bridge mcast_snooping 0")
    for number, host in enumerate(hosts, 1):
        host.plug_into(switch, number)
        host.lose(10)
    return hosts
