#!/usr/bin/env bash
# Runs a command with only loopback and private shared memory. Non-root users need user namespaces.
set -eu
as_user=()
[ "$(id -u)" = 0 ] || as_user=(--map-root-user)
export PATH=$PATH:/usr/sbin:/sbin
exec unshare "${as_user[@]}" --net --ipc --mount \
  sh -c 'ip link set lo up && mount -t tmpfs tmpfs /dev/shm && exec "$@"' sh "$@"
