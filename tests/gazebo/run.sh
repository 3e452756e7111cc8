#!/usr/bin/env bash
# Drives the warehouse mission in Gazebo Classic 11. `./run gazebo-test` calls it with the package built.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
# shellcheck source=scripts/setup.sh
source scripts/setup.sh
# shellcheck source=tests/gazebo/chroot.sh
source tests/gazebo/chroot.sh

need_gazebo_root
use_package

build=$WORK/gazebo
mkdir -p "$build"
if ! cmp -s tests/gazebo/classic_plugin.cc "$build/built.cc"; then
  say "Building the test's Gazebo plugin"
  cp tests/gazebo/classic_plugin.cc "$build"
  # shellcheck disable=SC2016 # the inner shell expands this
  SHARED=$build in_gazebo_root sh -ec 'cd /mnt
    g++ -std=c++17 -shared -fPIC -o classic_plugin.so classic_plugin.cc $(pkg-config --cflags --libs gazebo)' \
    2>"$build/compiler.log" || die "the plugin did not build; see $build/compiler.log"
  mv "$build/classic_plugin.cc" "$build/built.cc"
fi

# Gazebo multicasts, so unlike the other tests this one never runs without a network of its own.
PYTHONPATH=$PWD/scripts:${PYTHONPATH:-} "$ISOLATE" python3 -m pytest -rP tests/gazebo "$@"
