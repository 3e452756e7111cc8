"""The package in other people's workspaces. CMake only configures here; nothing is compiled."""

import os
import shutil
import subprocess

import pytest
from ament_index_python.packages import get_package_prefix
from catkin_pkg.package import parse_package
from harness import ROOT

# It resolves the lock file as the build would, from where the build runs it.
CARGO = """#!/bin/sh
[ "$1" = build ] && shift 2 && set -- tree --offline --edges no-dev --depth 0 "$@"
HOME="{home}" exec "{cargo}" "$@"
"""


def run(*command, folder=ROOT, **variables):
    usual = {"ASSISTED_PLANNER_PARTS": "", "CMAKE_PREFIX_PATH": os.environ["AMENT_PREFIX_PATH"]}
    environment = {**os.environ, **usual, **variables}
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
    return done.returncode, " ".join((done.stdout + done.stderr).split())


def needs(**variables):
    package = parse_package(str(ROOT))
    package.evaluate_conditions(variables)
    listed = package.buildtool_depends + package.build_depends + package.exec_depends
    return {it.name for it in listed if it.evaluated_condition}


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_rosdep_is_asked_only_for_what_is_needed():
    assert "cargo" not in needs() and {"rviz2", "service_msgs", "tf2_msgs"} <= needs(ROS_DISTRO="jazzy")
    assert "service_msgs" not in needs(ROS_DISTRO="humble")
    assert needs() - needs(ASSISTED_PLANNER_PARTS="nodes") == {"ros_gz_bridge", "ros_gz_sim", "rviz2"}
    assert not needs(ASSISTED_PLANNER_PARTS="messages") & {"libclang-dev", "rcl", "rviz2", "nav2_msgs"}


def test_no_crate_has_two_sets_of_features_and_so_is_built_twice():
    """Cargo.toml's [build-dependencies] says why that matters, and how to even them out."""
    options = ["--locked", "--all-features", "--edges=normal,build", "--prefix=none", "--format={p}={f}"]
    lines = subprocess.check_output(["cargo", "tree", *options], cwd=ROOT, text=True).splitlines()
    crates = [line.split("=")[0] for line in {line.removesuffix(" (*)") for line in lines}]
    assert "r2r_msg_gen" in " ".join(crates)
    assert {crate for crate in crates if crates.count(crate) > 1} == set()


def test_a_distribution_that_r2r_lacks_is_named_and_its_messages_build_without_rust(tmp_path):
    configure = ["cmake", "-S", ROOT, "-B", tmp_path]
    status, output = run(*configure, ROS_DISTRO="kilted")
    assert status and "ROS_DISTRO is 'kilted', but r2r" in output
    status, output = run(*configure, ROS_DISTRO="kilted", ASSISTED_PLANNER_PARTS="messages")
    assert not status and "Leaving out the nodes" in output
    assert "cargo" not in (tmp_path / "Makefile").read_text()


def test_a_workspace_with_cargo_patches_a_shared_prefix_and_no_nav2(tmp_path):
    source, build, cargo = tmp_path / "src", tmp_path / "build", tmp_path / ".cargo"
    for folder in (source, cargo / "bin", tmp_path / "patch"):
        folder.mkdir(parents=True)
    for entry in ROOT.iterdir():
        (source / entry.name).symlink_to(entry)
    (tmp_path / "patch" / "Cargo.toml").write_text(
        'package = {name = "rclrs", version = "0.1.0"}\nlib.path = "x"'
    )
    (cargo / "config.toml").write_text('[patch.crates-io.rclrs]\npath = "patch"')
    (cargo / "bin" / "cargo").write_text(CARGO.format(home=os.environ["HOME"], cargo=shutil.which("cargo")))
    (cargo / "bin" / "cargo").chmod(0o755)
    ros = get_package_prefix("rcl")
    options = [f"-DCMAKE_INSTALL_PREFIX={ros}", "-DCMAKE_DISABLE_FIND_PACKAGE_nav2_msgs=ON"]
    status, output = run("cmake", "-S", source, "-B", build, f"-DCARGO={cargo}/bin/cargo", *options)
    assert not status and "Leaving out nav2_adapter: install nav2_msgs" in output
    assert ros in run(build / "with-ros-env.sh", "printenv", "AMENT_PREFIX_PATH")[1].split(":")
    assert "Total Tests: 2" in run("ctest", "--show-only", folder=build)[1]
    status, output = run("make", "cargo_build/fast", folder=build)
    assert not status and "assisted_planner v" in output, output


@pytest.mark.skipif(not (ROOT / ".work" / "ros").exists(), reason="./run has not installed its own ROS 2")
def test_run_ignores_an_inherited_middleware():
    start = "source scripts/setup.sh && use_ros && python3 -c 'import rclpy; rclpy.init()'"
    assert run("bash", "-c", start, ROS_DISTRO="", RMW_IMPLEMENTATION="rmw_cyclonedds_cpp")[0] == 0
