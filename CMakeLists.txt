cmake_minimum_required(VERSION 3.21)
project(assisted_planner)

# package.xml reads the same variable, so that rosdep installs only what is needed.
set(PARTS "$ENV{ASSISTED_PLANNER_PARTS}")
if(NOT PARTS MATCHES "^(|all|nodes|messages)$")
  message(FATAL_ERROR "ASSISTED_PLANNER_PARTS is '${PARTS}'; it must be all, nodes or messages")
endif()
if(NOT PARTS STREQUAL messages)
  include(cmake/requirements.cmake)
endif()

# colcon sets no build type, which would leave the generated message code unoptimised. That code only
# passes fields on to libraries, so more than -O1 would buy nothing with its time.
if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release)
  add_compile_options(-O1)
endif()

find_package(ament_cmake REQUIRED)
include(cmake/interfaces.cmake)
generate_interfaces(builtin_interfaces std_msgs geometry_msgs)

if(PARTS STREQUAL messages)
  message(STATUS "Leaving out the nodes, since ASSISTED_PLANNER_PARTS is messages")
else()
  include(cmake/nodes.cmake)
endif()
ament_package()
