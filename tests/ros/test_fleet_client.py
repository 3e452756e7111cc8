"""`fleet`, the terminal client."""

import json
import subprocess

from harness import PATIENCE, ROOT, executable
from planner import Planner, site


def client(ros):
    def fleet(*words, timeout=PATIENCE):
        command = [executable("fleet"), *words, "--namespace", ros.namespace, "--timeout", str(timeout)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=3 * PATIENCE)
        return done.returncode, done.stdout + done.stderr

    return fleet


def fields(value, path=""):
    if isinstance(value, dict):
        return {field for key, it in value.items() for field in fields(it, f"{path}.{key}")}
    inner = {field for it in value for field in fields(it, path)} if isinstance(value, list) else None
    return inner or {path}


def test_a_mission_from_report_to_cancellation_in_a_few_lines(ros):
    planner, fleet = Planner(ros, site()), client(ros)
    report = fleet("report", "b", "c", "--convoy-delay", "30", "--service-delay", "4")
    assert report == (0, "b - c is impeded: 30 s for convoys, 4 s for service vehicles\n")
    status, text = fleet("plan", "d", "--from", "a", "--service", "g")
    sentence, *routes, started = text.splitlines()
    assert status == 0 and sentence.startswith("convoy reaches d in 34.0 s") and "Started" in started
    assert routes == ["  convoy    a > b > (once cleared) c > d", "  service1  g > b > (repairs) c"]

    status, text = fleet("status")
    assert status == 0 and "convoy to d: 0% of the way" in text and "  b - c: 30 s for convoys" in text
    printed = fields(json.loads(fleet("status", "--json")[1]), "status")
    printed |= fields(json.loads(fleet("plan", "d", "--from", "a", "--dry-run", "--json")[1]), "plan")
    assert printed >= set((ROOT / "tests" / "fixtures" / "fleet_json_v1_1.txt").read_text().split())

    assert fleet("report", "c", "d", "--closed")[0] == 0
    planner.health(lambda status, _: status.level == status.WARN)
    status, text = fleet("status")
    assert status == 1 and text.startswith("Warnings:\n  convoy is holding")
    assert fleet("clear", "--all") == (0, "the roads are clear\n")
    assert fleet("cancel")[0] == 0
    planner.orders("convoy", "STOP")


def test_the_exit_status_tells_a_refusal_from_bad_arguments_and_from_no_planner(ros):
    fleet = client(ros)
    status, text = fleet("cancel", "--json", timeout=0.2)
    assert (status, json.loads(text)["code"]) == (3, "no_answer")
    assert fleet("status", timeout=0.2)[0] == 3
    Planner(ros, site())
    for words, expected, sentence in [
        (["plan", "dd", "--from", "a"], 1, 'unknown vertex "dd"'),
        (["report", "b", "c"], 1, "hinders nobody"),
        (["report", "b", "c", "--convoy-delay", "-3"], 1, "convoy_delay is -3"),
        (["cancel", "tug", "--ros-args", "--log-level", "warn", "--"], 1, '"tug" has no running mission'),
        (["clear", "b"], 2, "<TO>"),
    ]:
        status, text = fleet(*words)
        assert status == expected and sentence in text, text
