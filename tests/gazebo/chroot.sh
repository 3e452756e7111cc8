# shellcheck shell=bash
# Installs and enters a Debian 11 tree: the last Debian that packages Gazebo Classic.
# Needs scripts/setup.sh. The tree is kept outside the checkout, so that other clones reuse it.

GAZEBO_ROOT=${ASSISTED_PLANNER_CACHE:-/var/cache/assisted_planner}/gazebo-classic
GAZEBO_SUITE=bullseye
GAZEBO_PACKAGES=(gazebo gazebo-plugin-base libgazebo-dev g++ pkg-config xvfb xauth)

# Runs a command in the tree. Its mounts are private to the command and end with it.
# $SHARED, if set, is a folder that appears there as /mnt.
in_gazebo_root() {
  # shellcheck disable=SC2016 # the inner shell expands these
  unshare --mount --propagation private sh -ec '
    root=$1 shared=$2
    shift 2
    mount --rbind /dev "$root/dev"
    mount -t proc proc "$root/proc"
    [ -z "$shared" ] || { mount --bind "$shared" "$root/mnt" && mount -t tmpfs tmpfs "$root/tmp"; }
    exec chroot "$root" /usr/bin/env -i PATH=/usr/sbin:/usr/bin:/sbin:/bin HOME=/tmp "$@"
  ' sh "$GAZEBO_ROOT" "${SHARED:-}" "$@"
}

host_debian_mirror() {
  # shellcheck disable=SC2016 # apt expands this
  apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Label: Debian' | head -n 1
}

install_gazebo_root() {
  need_packages debootstrap debian-archive-keyring
  local mirror=${DEBIAN_MIRROR:-$(host_debian_mirror)} log=$GAZEBO_ROOT.log
  if [ -z "$mirror" ]; then
    apt-get update -qq || true
    mirror=$(host_debian_mirror)
  fi
  [ -n "$mirror" ] || die "apt has no Debian source here; set DEBIAN_MIRROR to the address of a Debian mirror"
  say "Installing Gazebo Classic 11 into $GAZEBO_ROOT (2.2 GB, about 5 minutes, once)"
  rm -rf --one-file-system "$GAZEBO_ROOT"
  {
    unshare --mount --propagation private debootstrap --variant=minbase "$GAZEBO_SUITE" "$GAZEBO_ROOT" "$mirror" &&
      # Packages must not start services.
      printf '#!/bin/sh\nexit 101\n' >"$GAZEBO_ROOT/usr/sbin/policy-rc.d" &&
      chmod +x "$GAZEBO_ROOT/usr/sbin/policy-rc.d" &&
      apt-config dump Acquire::http Acquire::https >"$GAZEBO_ROOT/etc/apt/apt.conf.d/50host" &&
      in_gazebo_root DEBIAN_FRONTEND=noninteractive "http_proxy=${http_proxy:-}" "https_proxy=${https_proxy:-}" \
        apt-get install -y --no-install-recommends "${GAZEBO_PACKAGES[@]}" &&
      in_gazebo_root apt-get clean
  } >"$log" 2>&1 || {
    tail -n 20 "$log" >&2
    die "could not install Gazebo Classic; the whole log is $log"
  }
}

need_gazebo_root() {
  [ "$(id -u)" = 0 ] || die "the Gazebo test runs Gazebo in a chroot, which needs root; run it as root"
  local stamp=$GAZEBO_ROOT/installed wanted="$GAZEBO_SUITE ${GAZEBO_PACKAGES[*]}" lock
  mkdir -p "$(dirname "$GAZEBO_ROOT")"
  exec {lock}>"$GAZEBO_ROOT.lock"
  flock "$lock"
  if [ "$(cat "$stamp" 2>/dev/null)" != "$wanted" ]; then
    install_gazebo_root
    echo "$wanted" >"$stamp"
  fi
  exec {lock}>&-
}
