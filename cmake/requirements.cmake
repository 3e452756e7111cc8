# Checks what the nodes need before anything is built, and finds CARGO.
set(OTHERWISE "To build the messages alone, set ASSISTED_PLANNER_PARTS=messages in the environment.")

set(ROS_DISTRO "$ENV{ROS_DISTRO}")
set(R2R_DISTROS humble iron jazzy lyrical rolling)
if(NOT ROS_DISTRO IN_LIST R2R_DISTROS)
  list(JOIN R2R_DISTROS ", " supported)
  message(FATAL_ERROR "ROS_DISTRO is '${ROS_DISTRO}', but r2r, the nodes' ROS library, supports only ${supported}. "
    "Source one of those; the nodes are tested on jazzy. ${OTHERWISE}")
endif()

# Ubuntu 24.04's own cargo is too old, so rustup's comes first.
file(STRINGS Cargo.toml RUST_WANTED REGEX "^rust-version")
string(REGEX MATCH "[0-9.]+" RUST_WANTED "${RUST_WANTED}")
find_program(CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" NO_CACHE)
execute_process(COMMAND "${CARGO}" --version OUTPUT_VARIABLE RUST_FOUND ERROR_QUIET)
string(REGEX MATCH "[0-9.]+" RUST_FOUND "${RUST_FOUND}")
if("${RUST_FOUND}" VERSION_LESS "${RUST_WANTED}")
  message(FATAL_ERROR "Install Rust ${RUST_WANTED} or newer with rustup (found: '${RUST_FOUND}', ${CARGO}). ${OTHERWISE}")
endif()
