# test_formats again, with the formats and the readers of images and models under ASan and UBSan.
# Their objects come first when linking, so the ordinary ones are not taken. ./run sanitize builds it.
add_executable(test_sanitized EXCLUDE_FROM_ALL)
foreach(library decoders encoders image import)
  get_target_property(folder ptm_${library} SOURCE_DIR)
  get_target_property(sources ptm_${library} SOURCES)
  list(TRANSFORM sources PREPEND "${folder}/")
  foreach(source IN LISTS sources)
    get_source_file_property(alone "${source}" DIRECTORY "${folder}" SKIP_UNITY_BUILD_INCLUSION)
    set_source_files_properties("${source}" PROPERTIES SKIP_UNITY_BUILD_INCLUSION "${alone}")
  endforeach()
  add_library(sanitized_${library} OBJECT EXCLUDE_FROM_ALL ${sources})
  target_link_libraries(sanitized_${library} PRIVATE ptm_${library} ptm_simd)
  target_compile_definitions(sanitized_${library} PRIVATE
    _GLIBCXX_ASSERTIONS $<TARGET_PROPERTY:ptm_${library},COMPILE_DEFINITIONS>)
  target_compile_options(sanitized_${library} PRIVATE
    -Og -fno-inline -w -fsanitize=address,undefined -fno-sanitize-recover=all)
  set_target_properties(sanitized_${library} PROPERTIES
    UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 32 EXPORT_COMPILE_COMMANDS OFF)
  target_sources(test_sanitized PRIVATE $<TARGET_OBJECTS:sanitized_${library}>)
endforeach()

get_target_property(libraries test_formats LINK_LIBRARIES)
target_sources(test_sanitized PRIVATE $<TARGET_OBJECTS:test_formats>)
target_link_libraries(test_sanitized PRIVATE ${libraries})
target_link_options(test_sanitized PRIVATE -fsanitize=address,undefined)
set_target_properties(test_sanitized PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
