<?xml version="1.0"?>
<package format="3">
  <name>assisted_planner</name>
  <version>1.1.0</version>
  <description>Optimal routes for a convoy and the service vehicles that clear its way.</description>
  <maintainer email="maintainers@example.org">The assisted_planner maintainers</maintainer>
  <license>Apache-2.0</license>

  <!-- The messages. With ASSISTED_PLANNER_PARTS=messages in the environment, nothing else is needed or built. -->
  <buildtool_depend>ament_cmake</buildtool_depend>
  <buildtool_depend>rosidl_default_generators</buildtool_depend>
  <depend>builtin_interfaces</depend>
  <depend>geometry_msgs</depend>
  <depend condition="$ROS_DISTRO != humble">service_msgs</depend>
  <depend>std_msgs</depend>
  <exec_depend>rosidl_default_runtime</exec_depend>

  <!-- The nodes. They also need Rust from rustup: rosdep's is too old, and conflicts with Ubuntu's rustup. -->
  <build_depend condition="$ASSISTED_PLANNER_PARTS != messages">libclang-dev</build_depend>
  <buildtool_depend condition="$ASSISTED_PLANNER_PARTS != messages">ament_cmake_python</buildtool_depend>
  <buildtool_depend condition="$ASSISTED_PLANNER_PARTS != messages">pkg-config</buildtool_depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">libssl-dev</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">action_msgs</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">diagnostic_msgs</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">nav_msgs</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">rcl</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">rcl_action</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">rcl_interfaces</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">rcl_logging_spdlog</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">rcl_yaml_param_parser</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">rcutils</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">rmw</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">rmw_implementation</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">rosgraph_msgs</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">rosidl_runtime_c</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">rosidl_typesupport_c</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">sensor_msgs</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">tf2_msgs</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">unique_identifier_msgs</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">visualization_msgs</depend>
  <exec_depend condition="$ASSISTED_PLANNER_PARTS != messages">ament_index_python</exec_depend>
  <exec_depend condition="$ASSISTED_PLANNER_PARTS != messages">launch</exec_depend>
  <exec_depend condition="$ASSISTED_PLANNER_PARTS != messages">launch_ros</exec_depend>
  <test_depend condition="$ASSISTED_PLANNER_PARTS != messages">iproute2</test_depend>
  <test_depend condition="$ASSISTED_PLANNER_PARTS != messages">python3-pytest</test_depend>
  <test_depend condition="$ASSISTED_PLANNER_PARTS != messages">python3-yaml</test_depend>
  <test_depend condition="$ASSISTED_PLANNER_PARTS != messages">rclpy</test_depend>

  <!-- Without these, the build leaves out nav2_adapter or rmf_adapter. -->
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">nav2_msgs</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">rmf_building_map_msgs</depend>
  <depend condition="$ASSISTED_PLANNER_PARTS != messages">rmf_fleet_msgs</depend>

  <!-- Gazebo and RViz, which ASSISTED_PLANNER_PARTS=nodes leaves out. -->
  <exec_depend condition="$ASSISTED_PLANNER_PARTS != messages and $ASSISTED_PLANNER_PARTS != nodes">ros_gz_bridge</exec_depend>
  <exec_depend condition="$ASSISTED_PLANNER_PARTS != messages and $ASSISTED_PLANNER_PARTS != nodes">ros_gz_sim</exec_depend>
  <exec_depend condition="$ASSISTED_PLANNER_PARTS != messages and $ASSISTED_PLANNER_PARTS != nodes">rviz2</exec_depend>

  <member_of_group>rosidl_interface_packages</member_of_group>

  <export>
    <build_type>ament_cmake</build_type>
  </export>
</package>
