cmake_minimum_required(VERSION 3.25)
project(ptm VERSION 1.0.0 LANGUAGES C CXX
  DESCRIPTION "Turns textured 3D assets into forms that stream")

option(PTM_BUILD_TESTS "Build the tests and benchmarks" OFF)
option(PTM_DECODERS_ONLY "Build only the decoding library, without the tools" OFF)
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

add_custom_target(check_layers ALL
  COMMAND "${CMAKE_COMMAND}" "-DROOT=${PROJECT_SOURCE_DIR}"
    -P "${PROJECT_SOURCE_DIR}/cmake/check_layers.cmake"
  COMMENT "Checking that includes point one way" VERBATIM)

add_subdirectory(formats)
add_subdirectory(lib)
add_subdirectory(api)
if(NOT PTM_DECODERS_ONLY)
  add_subdirectory(cmd)
  add_subdirectory(samples)
  add_subdirectory(web)
endif()
add_subdirectory(packaging)

if(PTM_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
