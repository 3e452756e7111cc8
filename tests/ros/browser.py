"""Headless Chromium, driven over WebDriver, and a running console."""

import base64
import contextlib
import http.client
import json
import os
import re
import shutil

import pytest
from harness import PATIENCE

ENTER, TAB, ESCAPE, ARROW_LEFT = "\ue007", "\ue004", "\ue00c", "\ue012"
QUIET = (
    "--disable-background-networking --disable-component-update --disable-sync --disable-quic --no-first-run"
)


def ask(port, path, body=None, headers=(), method=None):
    """The status and the content of one request to this machine."""
    with contextlib.closing(
        http.client.HTTPConnection("127.0.0.1", port, timeout=2 * PATIENCE)
    ) as connection:
        text = body if body is None or isinstance(body, str) else json.dumps(body)
        method = method or ("GET" if body is None else "POST")
        connection.request(method, path, text, {"Content-Type": "application/json", **dict(headers)})
        response = connection.getresponse()
        content = response.read()
        is_json = "json" in response.getheader("Content-Type", "")
        return response.status, json.loads(content) if is_json else content


class Console:
    def __init__(self, ros, **parameters):
        self.process = ros.start("console_node", {"port": 0, **parameters})
        found = ros.until(lambda: re.search(r"is at http://\S+:(\d+)", self.process.log()), "the console")
        self.port = int(found[1])

    def ask(self, path, body=None, **headers):
        return ask(self.port, path, body, headers)


class Browser:
    def __init__(self, ros, width=1360, height=800):
        chromium, driver = (
            shutil.which("chromium") or shutil.which("chromium-browser"),
            shutil.which("chromedriver"),
        )
        if not (chromium and driver):
            pytest.skip("the page's tests need chromium and chromedriver")
        self.ros = ros
        process = ros.run([driver, "--port=0"])
        self.port = int(
            ros.until(lambda: re.search(r"successfully on port (\d+)", process.log()), "chromedriver")[1]
        )
        arguments = ["--headless", "--disable-gpu", "--disable-dev-shm-usage", *QUIET.split()]
        arguments += [f"--user-data-dir={ros.folder / 'profile'}", *["--no-sandbox"] * (os.geteuid() == 0)]
        options = {"goog:chromeOptions": {"binary": chromium, "args": arguments}}
        self.path = "/session"
        self.path += "/" + self.do("", capabilities={"alwaysMatch": options})["sessionId"]
        self.resize(width, height)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        ask(self.port, self.path, method="DELETE")

    def do(self, path, /, **fields):
        status, answer = ask(self.port, self.path + path, fields)
        assert status == 200, answer["value"]["message"]
        return answer["value"]

    def devtools(self, command, **parameters):
        return self.do("/goog/cdp/execute", cmd=command, params=parameters)

    def resize(self, width, height, touch=False):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.devtools("Emulation.setDeviceMetricsOverride", **size)
        self.devtools("Emulation.setTouchEmulationEnabled", enabled=touch)

    def open(self, port, fragment=""):
        self.do("/url", url=f"http://127.0.0.1:{port}/{fragment}")

    def run(self, script, *arguments):
        """Runs the body of an async function that has the page's `scene`."""
        body = f"return import('/main.js').then(async ({{scene}}) => {{ {script} }})"
        return self.do("/execute/sync", script=body, args=arguments)

    def text(self, selector):
        """What can be read there, and nothing of what is hidden."""
        script = """const it = document.querySelector(arguments[0]);
                    return it?.checkVisibility() ? it.textContent : ''"""
        return self.run(script, selector)

    def sees(self, selector, words=""):
        def has_them():
            text = self.text(selector)
            return words in text and text

        try:
            return self.ros.until(has_them, f"{words!r} in {selector}")
        except AssertionError as error:
            raise AssertionError(
                f"{error}; the page says:\n{self.run('return document.body.innerText')}"
            ) from None

    def click(self, selector):
        self.sees(selector)
        (element,) = self.do("/element", using="css selector", value=selector).values()
        self.do(f"/element/{element}/click")

    def type(self, text):
        """Into whatever has the focus."""
        keys = [{"type": kind, "value": key} for key in text for kind in ("keyDown", "keyUp")]
        self.do("/actions", actions=[{"type": "key", "id": "keyboard", "actions": keys}])

    def pixel(self, x, y):
        """Where on the page a point of the map is."""
        script = """const {left, top} = document.getElementById('map').getBoundingClientRect();
                    return [left + scene.camera.left(arguments[0]), top + scene.camera.top(arguments[1])]"""
        return [round(value) for value in self.run(script, x, y)]

    def stroke(self, *paths, kind="mouse"):
        """Each path is one pointer's: down at its first pixel, and up at its last."""

        def pointer(number, path):
            moves = [{"type": "pointerMove", "x": x, "y": y, "duration": 0} for x, y in path]
            down, up = ({"type": name, "button": 0} for name in ("pointerDown", "pointerUp"))
            actions = [moves[0], down, *moves[1:], up]
            return {
                "type": "pointer",
                "id": f"{kind}{number}",
                "parameters": {"pointerType": kind},
                "actions": actions,
            }

        self.do("/actions", actions=[pointer(*it) for it in enumerate(paths)])

    def click_map(self, x, y, kind="mouse"):
        self.stroke([self.pixel(x, y)], kind=kind)

    def picture(self, name):
        """Kept only where SCREENSHOTS names a folder."""
        if folder := os.environ.get("SCREENSHOTS"):
            self.run("await new Promise((resolve) => setTimeout(resolve, 1200))")
            with open(f"{folder}/{name}.png", "wb") as file:
                file.write(base64.b64decode(self.devtools("Page.captureScreenshot")["data"]))
