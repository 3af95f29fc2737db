# The tests that need little more than the C library's own code, so that they also build where the
# tools do not, as with 32 bits. Of the rest, they borrow what reads a folder and draws a solid.
find_package(TBB REQUIRED)
set(borrowed
  base/error.cpp base/files.cpp base/parallel.cpp base/staging.cpp solid/kernels.cpp
  transport/scene_reader.cpp transport/source.cpp)
list(TRANSFORM borrowed PREPEND "${PROJECT_SOURCE_DIR}/lib/")
set_source_files_properties("${PROJECT_SOURCE_DIR}/lib/solid/kernels.cpp"
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

add_executable(test_embedded ${borrowed}
  ../api/scene_test.cpp ../formats/limits_test.cpp ../golden/decoding_test.cpp
  ../golden/transcript.cpp ../support/files.cpp ../support/oversized_formats.cpp)
target_link_libraries(test_embedded PRIVATE
  ptm ptm_client ptm_simd GTest::gmock GTest::gtest_main nlohmann_json::nlohmann_json TBB::tbb)
target_compile_definitions(test_embedded PRIVATE PTM_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
# Only the C library is held to the warnings about 32-bit sizes.
target_compile_options(test_embedded PRIVATE -O0 -w)
gtest_discover_tests(test_embedded DISCOVERY_MODE PRE_TEST PROPERTIES TIMEOUT 90)
