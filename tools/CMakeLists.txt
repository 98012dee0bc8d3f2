if(NOT ESPALIER_BUILD_IO)
  message(FATAL_ERROR "ESPALIER_BUILD_TOOLS needs ESPALIER_BUILD_IO: turn both on, or both off")
endif()
list(APPEND CMAKE_MODULE_PATH ${CMAKE_CURRENT_SOURCE_DIR}/cmake)

# Each tool is a folder with its own CMakeLists.txt, and leaves itself out if it lacks a dependency.
file(GLOB tool_lists CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(tool_list ${tool_lists})
  cmake_path(GET tool_list PARENT_PATH tool)
  add_subdirectory(${tool})
endforeach()
