# The tests themselves are in web/test, where Node finds their packages.
if(NOT TARGET web)
  message(WARNING "The browser's tests are left out too.")
  return()
endif()

add_executable(make_web_sources make_sources.cpp)
target_link_libraries(make_web_sources PRIVATE ptm_test_support)
set_target_properties(make_web_sources PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/tests")

add_test(NAME Web.Prepare
  COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/prepare.sh" "${PROJECT_BINARY_DIR}" "${CMAKE_CURRENT_BINARY_DIR}/work")
set_tests_properties(Web.Prepare PROPERTIES FIXTURES_SETUP web)

file(GLOB tests CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/web/test/*.test.js")
foreach(test IN LISTS tests)
  get_filename_component(name "${test}" NAME_WE)
  add_test(NAME Web.${name} COMMAND "${PTM_NODE}" --test-reporter=spec "${test}")
  # A browser without a GPU keeps two cores busy.
  set_tests_properties(Web.${name} PROPERTIES FIXTURES_REQUIRED web TIMEOUT 400 PROCESSORS 2
    ENVIRONMENT "PTM_BUILD=${PROJECT_BINARY_DIR}")
endforeach()
