"""Memory during a soak, and idle CPU after it.

./run ros-test tests/ros/bench_soak.py -s
"""

import os
import time
from pathlib import Path

from test_load import soak


def cpu_seconds(process):
    ticks = Path(f"/proc/{process.pid}/stat").read_text().split()[13:15]
    return sum(map(int, ticks)) / os.sysconf("SC_CLK_TCK")


def test_memory_is_flat_and_an_idle_node_rests(ros):
    process, memory = soak(ros)
    started, used = time.monotonic(), cpu_seconds(process)
    ros.until(lambda: time.monotonic() > started + 10)
    idle = (cpu_seconds(process) - used) / (time.monotonic() - started)
    print(
        f"resident: {memory[124]:.1f} MB after a quarter, {memory[-1]:.1f} MB at the end; idle CPU {idle:.2%}"
    )
    assert memory[-1] < 1.1 * memory[124]
    assert idle < 0.02
