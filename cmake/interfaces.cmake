option(CPP_TYPE_SUPPORT "Build what C++ programs need to send and receive the messages" ON)

# Generates and builds the code for a package's msg/, srv/ and action/, whose files it lists in INTERFACES.
# The arguments are the packages that those use.
macro(generate_interfaces)
  find_package(rosidl_default_generators REQUIRED)
  foreach(dependency ${ARGN})
    find_package(${dependency} REQUIRED)
  endforeach()
  if(NOT CPP_TYPE_SUPPORT)
    list(FILTER AMENT_EXTENSIONS_rosidl_generate_idl_interfaces EXCLUDE REGEX "^rosidl_typesupport_(introspection_)?cpp:")
  endif()
  file(GLOB INTERFACES RELATIVE "${CMAKE_CURRENT_SOURCE_DIR}" CONFIGURE_DEPENDS msg/*.msg srv/*.srv action/*.action)
  rosidl_generate_interfaces(${PROJECT_NAME} ${INTERFACES} DEPENDENCIES ${ARGN})
  ament_export_dependencies(rosidl_default_runtime)

  # CMake refuses to export an include path inside the source tree, where ./run keeps its NumPy.
  if(TARGET ${PROJECT_NAME}__rosidl_generator_py)
    set_property(TARGET ${PROJECT_NAME}__rosidl_generator_py PROPERTY INTERFACE_INCLUDE_DIRECTORIES "")
  endif()

  # Most of the compiler's time goes into reading the same headers for each message, so read them once.
  # Only Jazzy's generated files are known to have no names in common.
  if("$ENV{ROS_DISTRO}" STREQUAL jazzy)
    foreach(part generator_py typesupport_c typesupport_cpp typesupport_fastrtps_c typesupport_fastrtps_cpp
        typesupport_introspection_c)
      if(TARGET ${PROJECT_NAME}__rosidl_${part})
        set_target_properties(${PROJECT_NAME}__rosidl_${part} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
        target_compile_options(${PROJECT_NAME}__rosidl_${part} PRIVATE -Wno-redundant-decls)
      endif()
    endforeach()
  endif()
  # These files cannot be compiled as one.
  if(TARGET ${PROJECT_NAME}__rosidl_typesupport_introspection_cpp)
    target_precompile_headers(${PROJECT_NAME}__rosidl_typesupport_introspection_cpp
      PRIVATE <algorithm> <array> <memory> <string> <vector>)
  endif()
endmacro()
