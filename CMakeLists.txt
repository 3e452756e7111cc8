cmake_minimum_required(VERSION 3.21)
project(assisted_planner)

# colcon sets no build type, which would leave the generated message code unoptimised.
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
endif()

find_package(ament_cmake REQUIRED)
find_package(rosidl_default_generators REQUIRED)
set(INTERFACE_DEPS builtin_interfaces std_msgs geometry_msgs)
set(NODE_DEPS nav_msgs diagnostic_msgs visualization_msgs sensor_msgs rcl_interfaces rosgraph_msgs)
foreach(dep ${INTERFACE_DEPS} ${NODE_DEPS})
  find_package(${dep} REQUIRED)
endforeach()

file(GLOB INTERFACES RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS msg/*.msg srv/*.srv)
rosidl_generate_interfaces(${PROJECT_NAME} ${INTERFACES} DEPENDENCIES ${INTERFACE_DEPS})
# CMake refuses to export an include path inside the source tree, where ./run keeps its NumPy.
if(TARGET ${PROJECT_NAME}__rosidl_generator_py)
  set_property(TARGET ${PROJECT_NAME}__rosidl_generator_py PROPERTY INTERFACE_INCLUDE_DIRECTORIES "")
endif()

# r2r finds interfaces in install-style prefixes, and ours are not installed yet:
# show it the build tree as one. r2r caches its bindings by environment variables only,
# so the prefix is named by a hash of the interface files.
set(hashes "")
foreach(interface ${INTERFACES})
  file(SHA256 "${CMAKE_CURRENT_SOURCE_DIR}/${interface}" hash)
  string(APPEND hashes "${interface}${hash}")
endforeach()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${INTERFACES})
string(SHA256 hash "${hashes}")
string(SUBSTRING "${hash}" 0 12 hash)
set(BUILD_DIR "${CMAKE_CURRENT_BINARY_DIR}")
set(STAGE "${BUILD_DIR}/r2r_prefix_${hash}")
file(MAKE_DIRECTORY "${STAGE}")
file(CREATE_LINK "${BUILD_DIR}" "${STAGE}/lib" SYMBOLIC)
file(CREATE_LINK "${BUILD_DIR}/ament_cmake_index/share" "${STAGE}/share" SYMBOLIC)

# r2r does not follow dependencies: list every package that is used, at any depth.
set(IDL_FILTER ${PROJECT_NAME} ${INTERFACE_DEPS} ${NODE_DEPS} service_msgs)
string(REPLACE ":" ";" UNDERLAY "$ENV{AMENT_PREFIX_PATH}")
list(REMOVE_ITEM UNDERLAY "${CMAKE_INSTALL_PREFIX}") # our own earlier install, if it was sourced
list(JOIN UNDERLAY ":" UNDERLAY)
set(ROS_DISTRO "$ENV{ROS_DISTRO}")

# Ubuntu 24.04's own cargo is too old, so rustup's comes first.
file(STRINGS Cargo.toml RUST_WANTED REGEX "^rust-version")
string(REGEX MATCH "[0-9.]+" RUST_WANTED "${RUST_WANTED}")
find_program(CARGO cargo HINTS "$ENV{HOME}/.cargo/bin" NO_CACHE)
execute_process(COMMAND "${CARGO}" --version OUTPUT_VARIABLE RUST_FOUND ERROR_QUIET)
string(REGEX MATCH "[0-9.]+" RUST_FOUND "${RUST_FOUND}")
if("${RUST_FOUND}" VERSION_LESS "${RUST_WANTED}")
  message(FATAL_ERROR "Install Rust ${RUST_WANTED} or newer with rustup (found: '${RUST_FOUND}', ${CARGO})")
endif()
set(CARGO_DIR "${BUILD_DIR}/cargo" CACHE PATH "Cargo's target directory")
configure_file(cmake/with-ros-env.sh.in "${BUILD_DIR}/with-ros-env.sh" @ONLY
  FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

add_custom_target(cargo_build ALL
  COMMAND "${BUILD_DIR}/with-ros-env.sh" "${CARGO}" build --release --locked --features ros
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}" USES_TERMINAL VERBATIM)
add_dependencies(cargo_build
  ${PROJECT_NAME}__rosidl_generator_c
  ${PROJECT_NAME}__rosidl_typesupport_c
  ${PROJECT_NAME}__rosidl_typesupport_introspection_c)

file(GLOB NODE_SOURCES CONFIGURE_DEPENDS src/bin/*.rs)
foreach(source ${NODE_SOURCES})
  get_filename_component(node "${source}" NAME_WE)
  install(PROGRAMS "${CARGO_DIR}/release/${node}" DESTINATION lib/${PROJECT_NAME})
endforeach()
install(PROGRAMS "${CARGO_DIR}/release/assisted-planner" DESTINATION bin)
install(DIRECTORY launch config examples DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)
ament_export_dependencies(rosidl_default_runtime)
ament_package()
