cmake_minimum_required(VERSION 3.25)
project(ptm VERSION 0.1.0 LANGUAGES C CXX
  DESCRIPTION "Turns textured 3D assets into forms that stream")

option(PTM_BUILD_TESTS "Build the tests and benchmarks" OFF)
option(PTM_WERROR "Treat compiler warnings as errors" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG")
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}")

include(GNUInstallDirs)
include(cmake/dependencies.cmake)
include(cmake/targets.cmake)

add_subdirectory(formats)
add_subdirectory(lib)
add_subdirectory(cmd)
add_subdirectory(samples)

if(PTM_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()

install(DIRECTORY man/ DESTINATION "${CMAKE_INSTALL_MANDIR}/man1" FILES_MATCHING PATTERN "*.1")
install(FILES man/ptm.7 DESTINATION "${CMAKE_INSTALL_MANDIR}/man7")
