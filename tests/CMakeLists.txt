find_package(GTest REQUIRED)
include(GoogleTest)

# Most of a test's compile time is GoogleTest's headers.
set(CMAKE_UNITY_BUILD ON)

if(PTM_DECODERS_ONLY)
  add_subdirectory(embedded)
  return()
endif()
find_package(rapidcheck REQUIRED)

ptm_library(test_files SOURCES support/files.cpp PUBLIC ptm_base GTest::gmock)
target_compile_definitions(ptm_test_files PUBLIC PTM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")

ptm_library(test_support
  SOURCES
    support/documents.cpp support/images.cpp support/oversized.cpp support/oversized_formats.cpp
    support/rooms.cpp support/shapes.cpp support/terrain.cpp support/tools.cpp
  PUBLIC ptm_test_files ptm_verify
  PRIVATE PkgConfig::libjpeg)
target_compile_definitions(ptm_test_support PRIVATE PTM_TOOL_DIR="${PROJECT_BINARY_DIR}")
# Tests take longer to optimise than to run.
target_compile_options(ptm_test_support PUBLIC -O0)

# ptm_test(NAME SOURCES files... [LIBRARIES targets...])
function(ptm_test name)
  cmake_parse_arguments(ARG "" "" "SOURCES;LIBRARIES" ${ARGN})
  add_executable(test_${name} ${ARG_SOURCES})
  target_link_libraries(test_${name} PRIVATE ptm_test_support GTest::gtest_main ${ARG_LIBRARIES})
  set_target_properties(test_${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  gtest_discover_tests(test_${name} DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 90 ENVIRONMENT "RC_PARAMS=seed=1")
endfunction()

# A program that imports looks for the Assimp reader beside itself.
foreach(folder . bench)
  file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/${folder}")
  file(CREATE_LINK "${PROJECT_BINARY_DIR}/ptm-assimp"
    "${CMAKE_CURRENT_BINARY_DIR}/${folder}/ptm-assimp" SYMBOLIC)
endforeach()
add_dependencies(ptm_test_support ptm-assimp)

ptm_test(formats
  SOURCES
    formats/container_test.cpp formats/document_reference_test.cpp formats/impostor_test.cpp
    formats/model_test.cpp formats/ptm_test.cpp formats/reference_blocks.cpp
    formats/reference_decoder.cpp formats/reference_description.cpp formats/reference_document.cpp
    formats/reference_finish.cpp formats/reference_model.cpp formats/reference_parts.cpp
    formats/reference_pmesh.cpp
    formats/reference_spiht.cpp formats/reference_spiht_v1.cpp formats/reference_spiht_v2.cpp
    formats/scene_test.cpp formats/spiht_test.cpp fuzz/fuzz_test.cpp
    formats/limits_test.cpp golden/decoding_test.cpp golden/golden_test.cpp golden/transcript.cpp
  LIBRARIES ptm_fuzz_targets rapidcheck ptm_simd PkgConfig::libzstd PkgConfig::libxxhash)
set_source_files_properties(formats/reference_decoder.cpp formats/reference_spiht.cpp
  support/images.cpp support/terrain.cpp PROPERTIES COMPILE_OPTIONS -O2)

ptm_test(lib
  SOURCES
    api/api_test.cpp api/document_test.cpp api/scene_test.cpp
    lib/base_test.cpp lib/batch_test.cpp lib/cells_test.cpp lib/client_test.cpp
    lib/exporters_test.cpp lib/file_client_test.cpp lib/gltf_test.cpp lib/image_test.cpp
    lib/impostor_test.cpp lib/import_test.cpp lib/lighting_test.cpp
    lib/pieces_test.cpp lib/quality_test.cpp lib/render_test.cpp lib/scan_test.cpp
    lib/scanners_test.cpp lib/serve_test.cpp lib/simplify_test.cpp lib/solid_test.cpp lib/texture_usage_test.cpp
  LIBRARIES ptm ptm_cli ptm_impostor_server ptm_simd ptm_view meshoptimizer::meshoptimizer
    PkgConfig::libavif PkgConfig::libtiff-4 PkgConfig::libwebp)

ptm_test(cli
  SOURCES
    cli/batches_test.cpp cli/documents_test.cpp cli/hosting_test.cpp cli/importing_test.cpp
    cli/limits_test.cpp cli/manners_test.cpp cli/models_test.cpp cli/pages_test.cpp
    cli/pipelines_test.cpp cli/scans_test.cpp cli/scenes_test.cpp cli/solids_test.cpp
    cli/textures_test.cpp cli/walk_test.cpp released/released_test.cpp support/unsteady_server.cpp
  LIBRARIES ptm_serve)
target_compile_definitions(test_cli PRIVATE PTM_ASSIMP_VERSION="${assimp_VERSION}")
get_property(tools GLOBAL PROPERTY PTM_TOOLS)
add_dependencies(test_cli ${tools} ptm man_pages make-museum walk)

include(sanitized.cmake)
add_subdirectory(bench)
add_subdirectory(fuzz)
add_subdirectory(web)
