#!/usr/bin/env python3
"""Checks the planner on a folder of real maps, against the counts in its INDEX.tsv.

Usage: check_maps.py PLANNER FOLDER
"""

import csv
import json
import subprocess
import sys
import tempfile
from pathlib import Path

COUNTS = ("vertices", "arcs", "one_way_arcs", "strong_components")


class MismatchError(Exception):
    """The planner disagrees with the index."""


def run(planner: str, *arguments: str | Path, status: int = 0) -> str:
    """Returns the planner's output, or its message when it is meant to fail."""
    done = subprocess.run([planner, *arguments], capture_output=True, text=True, check=False)
    if done.returncode != status:
        raise MismatchError(f"{arguments[0]} exits with {done.returncode}: {done.stderr.strip()}")
    return done.stderr if status else done.stdout


def far_apart(edges: list[dict[str, str]]) -> tuple[str, str]:
    """Returns a vertex, and the one that the most lanes part from it."""
    neighbours: dict[str, list[str]] = {}
    for edge in edges:
        neighbours.setdefault(edge["from"], []).append(edge["to"])
        if not edge.get("one_way"):
            neighbours.setdefault(edge["to"], []).append(edge["from"])
    order = [edges[0]["from"]]
    seen = set(order)
    for vertex in order:
        for neighbour in neighbours.get(vertex, []):
            if neighbour not in seen:
                seen.add(neighbour)
                order.append(neighbour)
    return order[0], order[-1]


def check(planner: str, path: Path, row: dict[str, str], scratch: Path) -> None:
    """Counts, converts and plans on one map."""
    if path.name.endswith(".building.yaml"):
        if "building_map_generator nav" not in run(planner, "check", path, status=2):
            raise MismatchError("the message does not say how to export a nav graph")
        return
    report = json.loads(run(planner, "check", path, "--json"))
    for count in COUNTS:
        if report[count] != int(row[count]):
            raise MismatchError(f"{report[count]} {count}, expected {row[count]}")

    graph = run(planner, "convert", path, "--json")
    converted = scratch / "graph.yaml"
    converted.write_text(run(planner, "convert", path))
    if run(planner, "convert", converted, "--json") != graph:
        raise MismatchError("it changes when converted and read back")

    start, goal = far_apart(json.loads(graph)["edges"])
    plan = json.loads(run(planner, "plan", path, "--start", start, "--goal", goal, "--json"))
    waypoints = plan["vehicles"][0]["waypoints"]
    if (waypoints[0]["vertex"], waypoints[-1]["vertex"]) != (start, goal):
        raise MismatchError(f"the plan does not lead from {start} to {goal}")


def main(planner: str, folder: Path) -> int:
    """Checks every map in the index, and returns the exit status."""
    with (folder / "INDEX.tsv").open(newline="") as index:
        rows = list(csv.DictReader(index, delimiter="\t"))
    failed = 0
    with tempfile.TemporaryDirectory() as scratch:
        for row in rows:
            try:
                check(planner, folder / row["file"], row, Path(scratch))
            except MismatchError as mismatch:
                failed += 1
                print(f"{row['file']}: {mismatch}")
    print(f"maps: {len(rows) - failed} passed, {failed} failed")
    return int(failed > 0 or not rows)


if __name__ == "__main__":
    match sys.argv:
        case [_, planner_path, folder_path]:
            sys.exit(main(planner_path, Path(folder_path)))
        case _:
            sys.exit(__doc__)
