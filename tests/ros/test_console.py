"""The console's server: whom it answers, and its limits."""

import contextlib
import socket

import pytest
from browser import Console
from harness import PATIENCE, ROOT
from planner import Planner, grid, site

TOKEN = "0123456789abcdef"
CLOSE = {"report": {"from": "b", "to": "c", "closed": True}}


def wait_until_live(ros, console, **headers):
    def is_live():
        changes = console.ask("/api/changes", **headers)[1]
        return not changes["planner"]["stale"] and "map" in changes["entries"]

    ros.until(is_live, "the planner's data")


def test_only_a_proper_command_from_its_own_page_reaches_the_planner(ros):
    planner, console = Planner(ros, site()), Console(ros)
    wait_until_live(ros, console)
    for body, headers, status in [
        (CLOSE, {"Host": "other.test"}, 403),
        (CLOSE, {"Origin": "http://other.test"}, 403),
        (CLOSE, {"Content-Type": "text/plain"}, 415),
        ({"report": {"from": "b", "to": "c", "closd": True}}, {}, 400),
        ({"cancel": {"convoy": "a\0"}}, {}, 400),
        ("{", {}, 400),
        (" " * 5000, {}, 413),
        (CLOSE, {"Cookie": "x" * 20_000}, 431),
    ]:
        assert console.ask("/api/command", body, **headers)[0] == status, (body, headers)
    assert console.ask("/", Host="other.test")[0] == 403
    assert console.ask("/../Cargo.toml")[0] == 404
    assert console.ask("/api/command", {"clear": {}})[1]["code"] == "invalid_report"
    assert planner.impediments() == {}
    assert console.ask("/api/command", CLOSE, Origin=f"http://127.0.0.1:{console.port}")[1]["ok"]
    planner.impediments(len)


def test_a_refusal_reaches_a_client_that_is_still_sending(ros):
    console, more_than_a_socket_buffers = Console(ros), " " * 8_000_000
    assert console.ask("/api/command", more_than_a_socket_buffers)[0] == 413
    assert console.ask("/api/command", more_than_a_socket_buffers, Cookie="x" * 20_000)[0] == 431


def test_every_file_of_the_page_is_built_in(ros):
    console = Console(ros)
    for file in (ROOT / "src" / "console" / "page").iterdir():
        assert console.ask(f"/{file.name}") == (200, file.read_bytes())


def test_a_token_guards_the_data_and_read_only_refuses_commands(ros):
    (ros.folder / "token").write_bytes(f"\ufeff{TOKEN}\r\n".encode())
    planner, console = Planner(ros, site()), Console(ros, token_file=ros.folder / "token", read_only=True)
    wait_until_live(ros, console, Authorization=f"Bearer {TOKEN}")
    for path, body in [("/api/changes", None), ("/api/map", None), ("/api/command", CLOSE)]:
        assert console.ask(path, body)[0] == 401
    status, answer = console.ask("/api/command", CLOSE, Authorization=f"Bearer {TOKEN}")
    assert (status, answer["message"], planner.impediments()) == (403, "this console is read-only", {})


@pytest.mark.parametrize(
    ("parameters", "words"),
    [
        ({"address": "0.0.0.0"}, "listens on 0.0.0.0 only with a token"),
        ({"address": "127.0.0.1:80"}, "the port is a parameter of its own"),
        ({"token_file": "/dev/null"}, "at least 16"),
        ({"token_file": "absent"}, "cannot read absent"),
    ],
)
def test_an_unsafe_or_mistaken_setting_stops_it_at_start(ros, parameters, words):
    console = ros.start("console_node", parameters)
    assert console.wait() == 2 and words in console.log()


def test_a_port_in_use_is_named(ros):
    second = ros.start("console_node", {"port": Console(ros).port})
    assert second.wait() == 2 and "Set address or port" in second.log()


def test_browsers_that_do_not_read_hold_up_nobody_and_connections_are_limited(ros):
    Planner(ros, grid(40))
    console = Console(ros)
    wait_until_live(ros, console)
    with contextlib.ExitStack() as stack:

        def connect():
            return stack.enter_context(socket.create_connection(("127.0.0.1", console.port), PATIENCE))

        def is_answered():
            with contextlib.suppress(ConnectionError):
                connection = connect()
                connection.sendall(b"GET /icon.svg HTTP/1.1\r\nHost: localhost\r\n\r\n")
                return connection.recv(12) == b"HTTP/1.1 200"

        for _ in range(4):
            connect().sendall(b"GET /api/map HTTP/1.1\r\nHost: localhost\r\n\r\n" * 200)
        assert console.ask("/api/command", {"plan": {"from": "0_0", "goal": "1_1"}})[1]["ok"]
        assert 0 < sum(bool(is_answered()) for _ in range(70)) <= 60
    ros.until(lambda: succeeds(lambda: console.ask("/")), "room for a connection")


def succeeds(call):
    with contextlib.suppress(ConnectionError):
        return call()
