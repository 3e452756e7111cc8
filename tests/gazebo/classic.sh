#!/usr/bin/env bash
# usage: classic.sh FOLDER [--camera]
# Runs FOLDER/world.sdf in Gazebo Classic with the test's plugin. A camera needs a display.
set -euo pipefail
export SHARED=$1
cd "$(dirname "${BASH_SOURCE[0]}")/../.."
# shellcheck source=tests/gazebo/chroot.sh
source tests/gazebo/chroot.sh

display=()
[ "${2:-}" != --camera ] || display=(xvfb-run --auto-servernum)
cp .work/gazebo/classic_plugin.so "$SHARED"
# The empty address keeps Gazebo from fetching models.
in_gazebo_root GAZEBO_MODEL_DATABASE_URI= GAZEBO_IP=127.0.0.1 IGN_IP=127.0.0.1 \
  GAZEBO_MASTER_URI=http://127.0.0.1:11345 GAZEBO_RESOURCE_PATH=/usr/share/gazebo-11 \
  "${display[@]}" gzserver --verbose -s /mnt/classic_plugin.so /mnt/world.sdf
