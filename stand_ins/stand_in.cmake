# The body of each stand-in's CMakeLists.txt.
include("${CMAKE_CURRENT_LIST_DIR}/../cmake/interfaces.cmake")
foreach(package ament_cmake rosidl_default_generators ${DEPENDENCIES})
  find_package(${package} REQUIRED)
endforeach()
# No C++ program uses a stand-in, so spare the time that its type support takes.
list(FILTER AMENT_EXTENSIONS_rosidl_generate_idl_interfaces EXCLUDE REGEX "^rosidl_typesupport_(introspection_)?cpp:")
generate_interfaces(${DEPENDENCIES})
ament_package()
