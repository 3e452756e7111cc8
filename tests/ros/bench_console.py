"""The page's frames and bytes per second on a large site. Run it with ./run ros-test FILE -s."""

import random
import time

from browser import Browser, Console
from harness import Ros
from nav_msgs.msg import Odometry
from planner import Planner, closure, grid, spill

SECONDS = 6
POSES_PER_SECOND = 5
# Of the small site's frames, and of the map's size each second.
LEAST_FRAMES, MOST_BYTES = 0.5, 0.05

MEASURE = """
const [seconds, moves] = arguments;
const [start, first] = [performance.now(), scene.camera];
performance.clearResourceTimings();
let frames = 0;
const frame = () => {
  const passed = (performance.now() - start) / 1000;
  if (moves) scene.look(first.zoomed(3 - 2 * Math.cos(passed)).dragged(200 * Math.sin(2 * passed), 0));
  frames++;
  if (passed < seconds) return requestAnimationFrame(frame);
  const bytes = performance.getEntriesByType("resource").reduce((sum, it) => sum + it.transferSize, 0);
  window.result = [frames / passed, bytes / passed];
};
window.result = null;
requestAnimationFrame(frame);
"""


class Convoys:
    """Stand-ins for robots: each reports the spot where its timetable has it."""

    def __init__(self, planner, names, size):
        chance, self.drives = random.Random(1), []
        publishers = [planner.ros.node.create_publisher(Odometry, f"{name}/odom", 1) for name in names]
        for name, publisher in zip(names, publishers, strict=True):
            start, goal = (f"{chance.randrange(size)}_{chance.randrange(size)}" for _ in range(2))
            plan = planner.plan(convoy=name, convoy_start=start, goal=goal).vehicles[0]
            stops = [(it.arrive, it.pose.position.x, it.pose.position.y) for it in plan.waypoints]
            self.drives.append((publisher, stops))
        self.message = Odometry()
        self.message.header.frame_id = "map"
        self.started = time.monotonic()

    def report(self):
        now, position = time.monotonic() - self.started, self.message.pose.pose.position
        for publisher, stops in self.drives:
            while len(stops) > 2 and stops[1][0] < now:
                stops.pop(0)
            (left, x, y), (due, to_x, to_y) = stops[0], stops[:2][-1]
            share = min(0.9, (now - left) / max(due - left, 1e-9))
            position.x, position.y = x + share * (to_x - x), y + share * (to_y - y)
            publisher.publish(self.message)

    def drive_until(self, condition):
        deadline = time.monotonic() + 120
        while not (value := condition()):
            assert time.monotonic() < deadline
            for _ in range(POSES_PER_SECOND):
                began = time.monotonic()
                self.report()
                time.sleep(max(0, began + 1 / POSES_PER_SECOND - time.monotonic()))
        return value


def measure(ros, size, count, speed):
    """Frames per second at rest and while the view moves, bytes per second, and the map's bytes."""
    names, graph = [f"tug_{number}" for number in range(count)], grid(size)
    planner = Planner(ros, graph, convoys=names, convoy_speed=speed, state_file="none")
    roads = random.Random(2).sample(graph.edges, count // 4)
    planner.report(*((closure if index % 2 else spill)(road) for index, road in enumerate(roads)))
    console, convoys = Console(ros), Convoys(planner, names, size)
    with Browser(ros) as browser:
        browser.open(console.port)
        is_shown = "return scene.site.ids.length > 0 && scene.store.route.size === arguments[0]"
        convoys.drive_until(lambda: browser.run(is_shown, count))
        map_bytes = browser.run("return (await (await fetch('api/map')).blob()).size")
        results = []
        for moves in (False, True):
            browser.run(MEASURE, SECONDS, moves)
            results.append(convoys.drive_until(lambda: browser.run("return window.result")))
        assert browser.text("#link") == "Live"
        browser.click("#zoom-all")
        browser.picture(f"grid_{size}")
        browser.type("/tug_1\ue007")
        browser.picture(f"grid_{size}_near")
    (resting, sent), (moving, _) = results
    print(
        f"\n{size * size} vertices, {count} vehicles: {resting:.0f} frames/s at rest, {moving:.0f} while the"
    )
    print(f"view pans and zooms; {sent / 1000:.1f} kB/s after a map of {map_bytes / 1000:.0f} kB")
    return resting, moving, sent, map_bytes


def test_the_page_stays_smooth_on_a_large_site(rclpy_context, tmp_path):
    results = []
    for size, count, speed in [(10, 4, 0.1), (200, 200, 1.0)]:
        (tmp_path / str(size)).mkdir()
        with Ros(tmp_path / str(size)) as ros:
            results.append(measure(ros, size, count, speed))
    small, (resting, moving, sent, map_bytes) = results
    assert resting >= LEAST_FRAMES * small[0] and moving >= LEAST_FRAMES * small[1]
    assert sent <= MOST_BYTES * map_bytes
