"""The VDA 5050 adapter's connection, bad messages and bad parameters."""

import json
import subprocess

import pytest
from assisted_planner.msg import VehicleCondition as Condition
from harness import ROOT
from press_shop import LAYOUT, PLACES, free_port

SECRET = "correct horse"


def await_condition(shop, conditions, state, words=""):
    shop.wait(
        f"{state} {words}",
        lambda: conditions and conditions[-1].state == state and words in conditions[-1].message,
    )


def test_bad_messages_are_refused_and_logged_and_the_others_still_heard(shop):
    conditions = {name: shop.collect(Condition, f"{name}/condition") for name in ("tug_1", "tug_2")}
    shop.start_broker()
    header = {"headerId": 1, "timestamp": "", "manufacturer": "virtual", "serialNumber": "tug_2"}
    shop.publish("vda5050/v3/virtual/tug_2/connection", json.dumps({**header, "version": "3.0.0"}).encode())
    shop.publish("uagv/v2/virtual/sweeper/connection", b" " * 3_000_000)
    shop.publish("uagv/v2/virtual/tug_1/connection", b"\xff\0{")
    shop.start_adapter()
    shop.await_log(
        "vda5050_adapter", "sweeper: a Connection message is refused: it has more than 1048576 bytes"
    )
    shop.await_log("vda5050_adapter", "tug_1: a Connection message is refused: it is malformed")
    await_condition(shop, conditions["tug_2"], Condition.DISCONNECTED, "VDA 5050 3.0.0, but only 2.0 and 2.1")
    shop.start_vehicle("tug_1", PLACES["dock"])
    await_condition(shop, conditions["tug_1"], Condition.READY)
    assert shop.log("vda5050_adapter").count("connected to the broker") == 1


def certificate(folder, name):
    """Self-signed, for the name localhost."""
    files = [str(folder / f"{name}.{ending}") for ending in ("crt", "key")]
    command = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes"
    command += f" -addext subjectAltName=DNS:localhost -subj /CN={name}"
    subprocess.run([*command.split(), "-out", files[0], "-keyout", files[1]], check=True)
    return files


def test_tls_and_a_password_from_a_file_or_the_environment(shop, tmp_path, monkeypatch):
    (server, server_key), (client, client_key) = (
        certificate(tmp_path, "server"),
        certificate(tmp_path, "client"),
    )
    subprocess.run(["mosquitto_passwd", "-c", "-b", tmp_path / "users", "master", SECRET], check=True)
    (tmp_path / "secret").write_bytes(f"\ufeff{SECRET}\r\n".encode())
    port = free_port()
    shop.start_broker(
        f"listener {port} 127.0.0.1\npassword_file {tmp_path}/users\nrequire_certificate true\n"
        f"cafile {client}\ncertfile {server}\nkeyfile {server_key}\n"
    )
    good = {"broker": "localhost", "port": port, "tls": True, "username": "master", "ca_file": server}
    good |= {"cert_file": client, "key_file": client_key}
    attempts = [
        (SECRET, {}, "connected to the broker"),
        ("wrong horse", {"password_file": str(tmp_path / "secret")}, "connected to the broker"),
        ("wrong horse", {}, "NotAuthorized"),
        (SECRET, {"ca_file": client}, "certificate verify failed"),
        (SECRET, {"broker": "127.0.0.1"}, "certificate verify failed"),
    ]
    for password, changes, outcome in attempts:
        monkeypatch.setenv("VDA5050_PASSWORD", password)
        shop.start_adapter(**(good | changes))
        shop.await_log("vda5050_adapter", outcome)
        assert shop.stop("vda5050_adapter") == 0
        assert "horse" not in shop.log("vda5050_adapter")


@pytest.mark.parametrize(
    ("parameters", "cause"),
    [
        ({"manufacturer": "#"}, 'vehicles.convoy.manufacturer: "#" cannot be part of an MQTT topic'),
        ({"vehicles.convoy.serial_number": "a/+"}, "vehicles.convoy.serial_number"),
        ({"interface_name": "+"}, "interface_name"),
        ({"convoys": ["a", "b"], "vehicles.b.serial_number": "a"}, "a has the same manufacturer and serial"),
        ({"broker": "mqtt://me:horse@localhost"}, "give a host name or address alone"),
        ({"username": "me", "password_file": "horse"}, "password_file: cannot read"),
        ({"password": "horse"}, "VDA5050_PASSWORD"),
        ({"ca_file": "ca.pem"}, "parameter tls: set it to true"),
        ({"convoy_type": ""}, "choose one of the vehicle types"),
        ({"map": ROOT / "examples" / "warehouse.yaml"}, "no LIF file"),
    ],
)
def test_a_bad_parameter_is_named_and_no_password_is_logged(ros, parameters, cause):
    good = {"map": LAYOUT, "manufacturer": "acme", "convoy_type": "tugger", "port": free_port()}
    adapter = ros.start("vda5050_adapter", good | parameters)
    assert adapter.wait() == 2
    assert cause in adapter.log() and "horse" not in adapter.log()


def test_the_config_file_names_only_known_parameters(ros):
    given = {"map": LAYOUT, "manufacturer": "acme", "convoy_type": "tugger", "port": free_port()}
    config = ROOT / "config" / "vda5050.yaml"
    adapter = ros.start("vda5050_adapter", given, ["--params-file", config])
    ros.until(lambda: "no connection to the broker 127.0.0.1" in adapter.log())
    assert "parameter" not in adapter.log()
