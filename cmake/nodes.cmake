# Builds the nodes and the command line with cargo, installs them, and gives `colcon test` their tests.
include(cmake/bindings.cmake)
find_package(ament_cmake_python REQUIRED)

# Other packages' interfaces that r2r or the nodes name.
set(USED
  action_msgs/msg/GoalStatusArray
  action_msgs/srv/CancelGoal
  diagnostic_msgs/msg/DiagnosticArray
  geometry_msgs/msg/PoseWithCovarianceStamped
  geometry_msgs/msg/TwistStamped
  nav_msgs/msg/Odometry
  nav_msgs/msg/Path
  rcl_interfaces/msg/Log
  rcl_interfaces/msg/ParameterEvent
  rcl_interfaces/msg/ParameterType
  rcl_interfaces/srv/DescribeParameters
  rcl_interfaces/srv/GetParameters
  rcl_interfaces/srv/GetParameterTypes
  rcl_interfaces/srv/ListParameters
  rcl_interfaces/srv/SetParameters
  rcl_interfaces/srv/SetParametersAtomically
  rosgraph_msgs/msg/Clock
  tf2_msgs/msg/TFMessage
  visualization_msgs/msg/MarkerArray)
set(FEATURES ros)
file(GLOB NODES RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}/src/bin" CONFIGURE_DEPENDS src/bin/*.rs)
list(TRANSFORM NODES REPLACE "\\.rs$" "")

# A node with a cargo feature of its own, built only where the interfaces that follow are installed.
macro(optional_node node feature)
  set(packages ${ARGN})
  list(TRANSFORM packages REPLACE "/.*" "")
  list(REMOVE_DUPLICATES packages)
  set(missing "")
  foreach(package ${packages})
    find_package(${package} QUIET)
    if(NOT ${package}_FOUND)
      list(APPEND missing ${package})
    endif()
  endforeach()
  if(missing)
    list(JOIN missing " and " missing)
    # A notice goes to standard error, which colcon shows.
    message(NOTICE "-- Leaving out ${node}: install ${missing} and build again with --cmake-force-configure to get it")
    list(REMOVE_ITEM NODES ${node})
  else()
    list(APPEND FEATURES ${feature})
    list(APPEND USED ${ARGN})
  endif()
endmacro()
optional_node(nav2_adapter nav2 nav2_msgs/action/FollowPath nav2_msgs/msg/SpeedLimit)
optional_node(rmf_adapter rmf
  rmf_building_map_msgs/msg/Graph rmf_fleet_msgs/msg/LaneRequest rmf_fleet_msgs/msg/LaneStates)

stage_interfaces(${USED})
find_underlay()
set(BUILD_DIR "${CMAKE_CURRENT_BINARY_DIR}")
set(CARGO_DIR "${BUILD_DIR}/cargo" CACHE PATH "Cargo's target directory")
set(WITH_ROS_ENV "${BUILD_DIR}/with-ros-env.sh")
configure_file(cmake/with-ros-env.sh.in "${WITH_ROS_ENV}" @ONLY
  FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)

# Cargo starts in /, since it obeys each .cargo/config.toml above where it starts. The one that colcon-ros-cargo
# writes into a workspace has a [patch.crates-io], which would have to change our lock file.
set(LOCKED --locked --manifest-path "${CMAKE_CURRENT_SOURCE_DIR}/Cargo.toml")
list(JOIN FEATURES "," FEATURES)
option(OPTIMISE_NODES "Without it the nodes build much sooner, but are too slow for a real site" ON)
if(NOT OPTIMISE_NODES)
  # Not another profile, which would share no dependencies with a later, optimised build.
  set(PROFILE_CHANGES --config profile.release.opt-level=0 --config profile.release.package.r2r.opt-level=0)
endif()
add_custom_target(cargo_build ALL
  COMMAND "${WITH_ROS_ENV}" "${CARGO}" build --release ${LOCKED} --features ${FEATURES} ${PROFILE_CHANGES}
  WORKING_DIRECTORY / USES_TERMINAL VERBATIM)
add_dependencies(cargo_build
  ${PROJECT_NAME}__rosidl_generator_c
  ${PROJECT_NAME}__rosidl_typesupport_c
  ${PROJECT_NAME}__rosidl_typesupport_introspection_c)

list(TRANSFORM NODES PREPEND "${CARGO_DIR}/release/")
install(PROGRAMS ${NODES} DESTINATION lib/${PROJECT_NAME})
install(PROGRAMS "${CARGO_DIR}/release/assisted-planner" DESTINATION bin)
install(DIRECTORY config examples DESTINATION share/${PROJECT_NAME})
install(DIRECTORY launch DESTINATION share/${PROJECT_NAME}
  FILES_MATCHING PATTERN *.launch.py PATTERN __pycache__ EXCLUDE)
ament_python_install_module("${CMAKE_CURRENT_SOURCE_DIR}/launch/assisted_planner_launch.py")

if(BUILD_TESTING)
  add_test(NAME rust COMMAND "${WITH_ROS_ENV}" "${CARGO}" test ${LOCKED} WORKING_DIRECTORY /)
  add_test(NAME nodes
    COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/scripts/isolate.sh" python3 -B -m pytest -p no:cacheprovider tests/ros
      "--junit-xml=${BUILD_DIR}/test_results/${PROJECT_NAME}/nodes.xunit.xml"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}")
  set_tests_properties(rust nodes PROPERTIES TIMEOUT 3600)
endif()
