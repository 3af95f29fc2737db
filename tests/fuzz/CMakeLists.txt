add_library(ptm_fuzz_targets STATIC
  document_targets.cpp format_targets.cpp input_targets.cpp parts.cpp scene_targets.cpp targets.cpp)
target_link_libraries(ptm_fuzz_targets
  PUBLIC ptm_test_files
  PRIVATE ptm_serve ptm_test_support)

add_library(ptm_fuzzer OBJECT fuzzer.cpp)
target_link_libraries(ptm_fuzzer PUBLIC ptm_fuzz_targets)
if(CMAKE_CXX_FLAGS MATCHES "fuzzer-no-link")
  add_executable(fuzz)
  target_link_libraries(fuzz PRIVATE ptm_fuzzer)
  target_link_options(fuzz PRIVATE -fsanitize=fuzzer)
endif()
