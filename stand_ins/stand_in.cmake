# The body of each stand-in's CMakeLists.txt.
include("${CMAKE_CURRENT_LIST_DIR}/../cmake/interfaces.cmake")
find_package(ament_cmake REQUIRED)
set(CPP_TYPE_SUPPORT OFF)
generate_interfaces(${DEPENDENCIES})
ament_package()
