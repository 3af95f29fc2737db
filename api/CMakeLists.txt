add_library(ptm SHARED decoder.cpp document_view.cpp scene.cpp scene_view.cpp views.cpp)
add_library(ptm::ptm ALIAS ptm)
target_link_libraries(ptm PRIVATE ptm_client)
target_compile_definitions(ptm PRIVATE PTM_VERSION="${PROJECT_VERSION}")
target_include_directories(ptm PUBLIC
  "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}>" "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
target_link_options(ptm PRIVATE "LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/exports.map")
# The interface only ever grows, so its number does not follow the release's.
set_target_properties(ptm PROPERTIES SOVERSION 1)

install(TARGETS ptm EXPORT ptm)
install(FILES ptm/ptm.h DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}/ptm")
