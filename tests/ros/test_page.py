"""The console's page in headless Chromium, against the real planner and simulator."""

import re
import signal
import sys

import pytest
from assisted_planner.msg import Edge, ImpedimentReport, RoadGraph, Vertex
from browser import ARROW_LEFT, ENTER, ESCAPE, TAB, Browser, Console
from harness import ROOT
from planner import Planner, closure, site, spill

MARKUP = "<img src=x onerror=document.title='run'>"


@pytest.fixture
def browser(ros):
    with Browser(ros) as browser:
        yield browser


def three_levels():
    """The same ring of corridors on each, with rooms off it and a lift."""
    graph = RoadGraph()
    ring = {"lift": (0, 6), "sw": (0, 0), "south": (12, 0), "se": (24, 0), "east": (24, 6)}
    ring |= {"ne": (24, 12), "north": (12, 12), "nw": (0, 12)}
    for number in (1, 2, 3):
        level = f"L{number}"
        places = ring | {"hall": (12, 6), "store": (30, 6), "ward": (12, 12 + 2 * number)}
        graph.vertices += [
            Vertex(id=f"{it}_{number}", x=float(x), y=float(y), level=level) for it, (x, y) in places.items()
        ]
        lanes = [*zip(ring, [*ring][1:] + ["lift"], strict=True), ("east", "store"), ("north", "ward")]
        graph.edges += [Edge(from_id=f"{a}_{number}", to_id=f"{b}_{number}") for a, b in lanes]
        through = [("south", "hall"), ("hall", "north")]
        graph.edges += [
            Edge(from_id=f"{a}_{number}", to_id=f"{b}_{number}", one_way=True) for a, b in through
        ]
    graph.edges += [Edge(from_id=f"lift_{it}", to_id=f"lift_{it + 1}", extra_time=20.0) for it in (1, 2)]
    return graph


def watch(ros, *demo):
    """Starts the demo as ./run does, on a network of its own, and returns it with its link's port."""
    scripts = ROOT / "scripts"
    if ros.run([scripts / "isolate.sh", "true"]).wait() != 0:
        pytest.skip("the demo needs a network namespace, and none can be made here")
    command = [sys.executable, scripts / "watch.py", *demo, "--watch", "--output", ros.folder / "demo"]
    process = ros.run([sys.executable, scripts / "listen.py", scripts / "isolate.sh", *command])
    link = ros.until(lambda: re.search(r"Open http://127.0.0.1:(\d+)", process.log()), "the link")
    return process, int(link[1])


def test_a_newcomer_drops_a_spill_in_the_demo_and_sees_the_sweeper_come(ros, browser):
    demo, port = watch(ros)
    browser.open(port)
    browser.sees("#missions", "convoy → bay_7")
    browser.sees("#saved", "Help has saved")
    assert [name for name in ros.node.get_node_names() if name != "tester"] == [], "DDS is isolated"
    browser.picture("small")

    browser.click("#missions .cancel")
    browser.sees("#vehicle-list", "convoyidle")

    def has_hit_the_convoy():
        browser.click_map(*browser.run("return scene.store.pose.get('convoy').slice(0, 2)"))
        return browser.text("#convoy-doing") == "convoy: idle"

    ros.until(has_hit_the_convoy, "the convoy to stop")
    browser.click_map(48, 0)
    browser.sees("#offer", "With help")
    browser.picture("preview")
    browser.click("#start")
    browser.sees("#missions", "convoy → shipping")

    browser.click_map(45, 0)
    browser.sees("#lane-name", "shipping – aisle_7")
    browser.click("#report")
    browser.sees("#impediments", "shipping – aisle_7")
    last_stop = "return scene.store.route.get('sweeper').at(-1)"
    ros.until(lambda: browser.run(last_stop) == [48, 0, "", True], "the sweeper's new route")
    assert demo.stop() == 130


def test_the_fleet_demo_shows_released_stretches(ros, browser):
    _, port = watch(ros, "fleet")
    browser.open(port)
    browser.sees("#traffic", "Single file")
    browser.sees("#mission-count", "4 running")
    is_partly_released = """return [...scene.store.stretch].some(([name, {released}]) =>
                                released < scene.store.route.get(name).length)"""
    ros.until(lambda: browser.run(is_partly_released), "a route that is not all released")
    browser.picture("fleet")


def test_everything_works_by_keyboard_and_a_refusal_shows_the_planners_sentence(ros, browser):
    planner = Planner(ros, site())
    browser.open(Console(ros).port)
    browser.sees("#link", "Live")
    ros.until(lambda: browser.run("return scene.site.ids.length"), "the map")
    browser.type(f"/b{ENTER}")
    browser.sees("#place-lanes", "Lane to aLane to c")
    browser.type(f"{TAB}{ENTER}{TAB}{TAB} {ENTER}")
    assert planner.impediments(len)["b-c"].blocks_convoy
    browser.sees("#impediments", "blocks convoys")

    browser.type(f"/d{ENTER}{TAB}{ENTER}")
    browser.sees("#answer.refused", "convoy: no pose has been received")
    browser.type(f"{TAB}a{ENTER}")
    assert browser.sees("#helped-cost") == "70 s"
    browser.type(f"{TAB}{TAB}{ENTER}")
    planner.orders("convoy", "a b e f c d")

    browser.sees("#missions", "convoy → d")
    browser.type(f"/c{ENTER}{ENTER}")
    browser.sees("#lane-state", "Impeded")
    browser.type(f"{TAB * 7}{ENTER}")
    planner.orders("convoy", "a b c d")

    ros.until(lambda: browser.run("return document.activeElement.id") == "map", "the focus on the map")
    before = browser.run("return scene.camera")
    browser.type(f"{ESCAPE}+{ARROW_LEFT}")
    after = browser.run("return scene.camera")
    assert after["scale"] > before["scale"] and after["x"] < before["x"]
    browser.type(f"{TAB * 6}{ENTER}")
    planner.orders("convoy", "STOP")


def test_levels_and_fingers_on_a_tablet(ros, browser):
    planner = Planner(ros, three_levels())
    planner.report(spill("north_2-ward_2", kind="spill"), closure("sw_2-south_2"))
    planner.plan(convoy_start="store_1", goal="ward_2", service_starts=["store_2"])
    browser.resize(820, 1100, touch=True)
    browser.open(Console(ros).port)
    assert browser.sees("#levels") == "L3L2L1"
    browser.type(f"/ward_2{ENTER}")
    browser.sees("#levels [aria-pressed=true]", "L2")
    browser.click_map(6, 0, "touch")
    assert browser.sees("#lane-state") == "Impeded: closed to all"
    browser.picture("levels")
    assert browser.run("return document.documentElement.scrollWidth") <= 820

    scale = browser.run("return scene.camera.scale")
    browser.stroke([(380, 300), (330, 300), (280, 300)], [(440, 300), (490, 300), (540, 300)], kind="touch")
    assert browser.run("return scene.camera.scale") > 2 * scale
    assert browser.text("#lane-name") == "sw_2 – south_2", "a pinch is no click"


def test_names_stay_text_and_a_read_only_console_with_a_token_offers_no_command(ros, browser):
    graph = site()
    graph.vertices.append(Vertex(id=MARKUP, x=40.0, level=MARKUP))
    graph.edges.append(Edge(from_id="d", to_id=MARKUP))
    planner = Planner(ros, graph)
    planner.report(ImpedimentReport(from_id="d", to_id=MARKUP, convoy_delay=5.0, kind=MARKUP))
    planner.plan(convoy_start="a", goal=MARKUP)
    (ros.folder / "token").write_text("0123456789abcdef\n")
    browser.open(Console(ros, read_only=True, token_file=ros.folder / "token").port)
    browser.click("#login label")
    browser.type(f"0123456789abcdef{ENTER}")
    for selector in ("#missions", "#impediments", "#levels", "#vehicle-list"):
        browser.sees(selector, MARKUP)
    browser.click("#impediments .name")
    browser.sees("#lane-name", MARKUP)
    browser.type("/img")
    browser.sees("#matches", MARKUP)
    assert browser.run("return [document.title, document.images.length]") == ["Fleet console", 0]
    assert [browser.text(it) for it in ("#read-only", "#report", ".cancel")] == ["Read-only", "", ""]


def test_the_page_says_when_it_is_stale_and_recovers_by_itself(ros, browser):
    planner, console = Planner(ros, site()), Console(ros)
    planner.report(spill("a-b"), spill("b-c"))
    planner.plan(convoy_start="b", service_starts=["g"])
    browser.open(console.port)
    browser.sees("#waiting", "waits for service1 to clear b - c")
    browser.sees("#link", "Live")

    planner.process.popen.send_signal(signal.SIGSTOP)
    try:
        browser.sees("#stale", "The planner is not answering. What you see is")
        browser.picture("stale")
        browser.click("#impediments .name")
        browser.click("#clear")
        browser.sees("#answer.refused", "the command was not sent")
    finally:
        planner.process.popen.send_signal(signal.SIGCONT)
    browser.sees("#link", "Live")

    assert console.process.stop() == 0
    browser.sees("#stale", "No connection to the console")
    planner.reports.publish(ImpedimentReport(action=ImpedimentReport.CLEAR_ALL))
    planner.report(closure("c-d"))
    Console(ros, port=console.port)
    browser.sees("#impediments", "c – d")
    browser.sees("#link", "Live")
    assert "b – c" not in browser.text("#impediments")
